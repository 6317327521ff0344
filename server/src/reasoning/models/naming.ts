// Assigns readable names to the elements and the parameters of a model.
import { getOrCreateList } from '../../base/collections';
import { type Interpretation, mapDefinition, type Model, renameElements } from '../../logic/model';
import { isNull, isNullSymbol } from '../../logic/null';
import { getBuiltInSort, INT, isEnumeration, isPointer } from '../../logic/sort';
import { type FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { apply, type Element, element, isBinder, rebuildBinder, type Term, variable } from '../../logic/term';
import {
  createSubstitution,
  collectApplications,
  getConjuncts,
  createRewriter,
  substitute,
  collectSubterms,
} from '../../logic/traverse';

/** Returns the two constants of a disequation between constants. Those are usually members of an enumeration. */
const getDistinctConstants = ({ op, args: [atom] }: Term): readonly Term[] =>
  op === 'not' && atom.op === 'eq' && atom.args.every((side) => side.args.length === 0 && !isNull(side))
    ? atom.args
    : [];

function assignElementNames(
  { interpretations, universes }: Model,
  names: NameGenerator,
  formulas: readonly Term[],
): Map<Term, Element> {
  const mentions = Map.groupBy(formulas.flatMap(getConjuncts).flatMap(getDistinctConstants), (constant) => constant);
  const getRank = (symbol: FunctionSymbol): number =>
    isNullSymbol(symbol)
      ? -Number.MAX_VALUE
      : symbol.kind === 'generated'
        ? 1
        : -(mentions.get(apply(symbol))?.length ?? 0);
  const constantsByValue = new Map<Term, FunctionSymbol[]>();
  for (const { symbol, points } of interpretations) {
    if (symbol.domain.length === 0) getOrCreateList(constantsByValue, points[0].value).push(symbol);
  }
  const renamed = new Map<Term, Element>();
  for (const { sort, elements, below } of universes.filter((universe) => !isEnumeration(universe.sort))) {
    // The name of a built-in sort is not informative, so its elements are named after constants that denote them.
    const isNamed = getBuiltInSort(sort.name) !== sort;
    const namePrefix = isNamed
      ? sort.name.replace(/[^\p{L}\d_]+/gu, '').replace(/(?<=\d)$/, '_') || 'e'
      : isPointer(sort)
        ? 'p'
        : 'e';
    const getHeight = (member: Element): number => below?.filter((row) => row[elements.indexOf(member)]).length ?? 0;
    let count = 0;
    for (const member of isNamed ? elements.toSorted((left, right) => getHeight(left) - getHeight(right)) : elements) {
      const constant = constantsByValue.get(member)?.sort((first, second) => getRank(first) - getRank(second))[0];
      const constantName = constant && (!isNamed || isNullSymbol(constant)) ? constant.name : undefined;
      renamed.set(member, element(constantName ?? names.generateName(`${namePrefix}${++count}`), sort));
    }
  }
  return renamed;
}

/** Gives readable names to the generated bound variables in `root`, avoiding `reservedNames`. */
function renameGeneratedBinders(root: Term, reservedNames: ReadonlySet<string>): Term {
  if (root.args.length === 0) return root;
  return createRewriter((term) => {
    if (!isBinder(term) || !term.bound.some(({ name }) => name.startsWith('#'))) return term;
    const names = new NameGenerator([
      ...reservedNames,
      ...collectSubterms([term]).flatMap((subterm) => (subterm.op === 'variable' ? subterm.name : [])),
    ]);
    const bound = term.bound.map(({ sort }) => variable(names.generateName('k'), sort));
    return rebuildBinder(term, bound, substitute(term.args[0], createSubstitution(term.bound, bound)));
  })(root);
}

/** Names the elements of `model` after their sort, and the parameters after the variables used in `formulas`. */
export function assignReadableNames(model: Model, formulas: readonly Term[]): Model {
  const usedNames = [
    ...model.interpretations.map(({ symbol }) => symbol.name),
    ...model.universes.flatMap(({ sort }) => sort.values),
  ];
  const elements = assignElementNames(model, new NameGenerator(usedNames), formulas);
  const reservedNames = new Set([...usedNames, ...[...elements.values()].map(({ name }) => name)]);
  const applicationsBySymbol = Map.groupBy(collectApplications(formulas), ({ symbol }) => symbol);
  const renameParameters = (interpretation: Interpretation): Interpretation => {
    const { symbol, definition } = interpretation;
    if (!definition)
      return {
        symbol,
        points: interpretation.points.map(({ args, value }) => ({
          args,
          value: renameGeneratedBinders(value, reservedNames),
        })),
      };
    const chosenNames = new Set<string>();
    const parameters = definition.parameters.map(({ sort }, index) => {
      const sourceNames = (applicationsBySymbol.get(symbol) ?? []).flatMap(({ args }) =>
        args[index].free.map(({ name }) => name),
      );
      const conventionalNames = sort === INT ? ['i', 'j', 'k', 'n'] : ['x', 'y', 'z', 't'];
      const name =
        [...sourceNames, ...conventionalNames].find(
          (candidate) => !reservedNames.has(candidate) && !chosenNames.has(candidate),
        ) ?? new NameGenerator([...reservedNames, ...chosenNames]).generateName(conventionalNames[0]);
      chosenNames.add(name);
      return variable(name, sort);
    });
    const renaming = createSubstitution(definition.parameters, parameters);
    return {
      ...interpretation,
      definition: mapDefinition(definition, (term) =>
        renameGeneratedBinders(substitute(term, renaming), reservedNames),
      ),
    };
  };
  return renameElements({ ...model, interpretations: model.interpretations.map(renameParameters) }, elements);
}

/** Returns a generator of names that no symbol or element of the model has. */
export const createNameGeneratorForModel = ({ interpretations, universes }: Model): NameGenerator =>
  new NameGenerator([
    ...interpretations.map(({ symbol }) => symbol.name),
    ...universes.flatMap(({ elements }) => elements.map(({ name }) => name)),
  ]);
