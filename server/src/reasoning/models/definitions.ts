// Prints a total model in SMT-LIB, so that another solver can check it.
import { cartesianProduct, range } from '../../base/collections';
import { Inliner } from '../../checker/inline';
import { SmtlibPrinter } from '../../languages/smtlib/print';
import { createScriptStyle } from '../../languages/smtlib/write-script';
import { SortMap, collectComponentSorts } from '../../logic/carriers';
import { createArrayTerm } from '../../logic/lambdas';
import type { Definition, Interpretation, Model, Point, Universe } from '../../logic/model';
import { getLatticeOperators } from '../../logic/order';
import { createArraySort, BOOL, isEnumeration, isOrdered, type Sort } from '../../logic/sort';
import { findLatticeBound } from '../../logic/structure';
import { FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { element, eq, createExtremum, FALSE, ite, le, or, TRUE, variable, type Term } from '../../logic/term';
import { createConstantArray, select } from '../../logic/theories/arrays/index';
import { createRewriter, collectSymbols } from '../../logic/traverse';
import { createNameGeneratorForModel } from './naming';

/**
 * Converts the complete table `points` to a nested `ite`, one argument at a time. The most frequent value is the
 * default branch.
 */
function buildTableBody(parameters: readonly Term[], points: readonly Point[], argumentIndex = 0): Term {
  if (argumentIndex === parameters.length) return points[0].value;
  const rows = [...Map.groupBy(points, ({ args }) => args[argumentIndex])].map(([arg, row]) => ({
    test: eq(parameters[argumentIndex], arg),
    body: buildTableBody(parameters, row, argumentIndex + 1),
  }));
  const rowGroups = [...Map.groupBy(rows, ({ body }) => body).values()].sort(
    (first, second) => second.length - first.length,
  );
  return rowGroups
    .slice(1)
    .reduce((rest, group) => ite(or(group.map(({ test }) => test)), group[0].body, rest), rowGroups[0][0].body);
}

export function createTableDefinition(
  domain: readonly Sort[],
  points: readonly Point[],
  names: NameGenerator,
): Definition {
  const parameters = domain.map((sort) => variable(names.generateName('x'), sort));
  return { parameters, body: buildTableBody(parameters, points) };
}

/** Returns an inliner that expands all non-recursive symbols of `model`, even at arguments that are not values. */
export function createInliner(model: Model): Inliner {
  const ensureDefinition = (interpretation: Interpretation): Interpretation =>
    interpretation.definition || interpretation.symbol.domain.length === 0
      ? interpretation
      : {
          ...interpretation,
          definition: createTableDefinition(interpretation.symbol.domain, interpretation.points, new NameGenerator()),
        };
  return new Inliner({
    ...model,
    interpretations: model.interpretations.filter(({ definition }) => !definition?.measure).map(ensureDefinition),
  });
}

function createOrderTables({ sort, elements, below }: Universe): [string, Point[]][] {
  if (!below) return [];
  const indices = range(elements.length);
  const createTable = (getValue: (first: number, second: number) => Term): Point[] =>
    [...cartesianProduct([indices, indices])].map(([first, second]) => ({
      args: [elements[first], elements[second]],
      value: getValue(first, second),
    }));
  return [
    ['leq', createTable((low, high) => (below[low][high] ? TRUE : FALSE))],
    ...getLatticeOperators(sort).map((op): [string, Point[]] => [
      op,
      createTable((i, j) => elements[findLatticeBound(below, op, i, j) ?? 0]),
    ]),
  ];
}

/** Returns the datatypes inside `sorts` as mutually recursive groups in dependency order. */
function sortDatatypes(sorts: readonly Sort[]): Sort[][] {
  const datatypes = collectComponentSorts(sorts).filter(
    (sort) => sort.kind === 'datatype' && !isParametricInstance(sort),
  );
  const getReachableDatatypes = (sort: Sort): Sort[] =>
    datatypes.filter((datatype) => collectComponentSorts([sort]).includes(datatype));
  const groups = Map.groupBy(datatypes, (sort) =>
    getReachableDatatypes(sort)
      .map(({ id }) => id)
      .join(),
  );
  return [...groups.values()].sort(
    ([left], [right]) => getReachableDatatypes(left).length - getReachableDatatypes(right).length,
  );
}

const isParametricInstance = ({ kind, name }: Sort): boolean => kind === 'datatype' && name.startsWith('(');

/** Prints an instance of a parametric datatype by its name in the script, which already declares it. */
class DefinitionPrinter extends SmtlibPrinter {
  override printSort(sort: Sort): string {
    return isParametricInstance(sort) ? sort.name : super.printSort(sort);
  }
}

export interface DefinitionOptions {
  /** If this printer of abstract values is set, finite sorts are not declared. */
  readonly abstractValues?: SmtlibPrinter;
  /** The symbols in the script's patterns. Z3 rejects a pattern that a definition expands to a bare variable. */
  readonly triggers?: readonly FunctionSymbol[];
}

/** Returns SMT-LIB definitions of every sort and symbol of the total `model`. */
export function printModelDefinitions(model: Model, { abstractValues, triggers = [] }: DefinitionOptions = {}): string {
  const orderedCarriers = (model.carriers ?? []).filter(({ sort }) => isOrdered(sort));
  const ordered = [...model.universes.filter(({ below }) => below), ...orderedCarriers].map(({ sort }) => sort);
  const printer = abstractValues ?? new DefinitionPrinter(createScriptStyle(ordered, (name) => `|${name}|`));
  // Constructors get a suffix, because they share a namespace with the constants that they are named after.
  const renameElementConstructors = createRewriter((term) =>
    term.op === 'element' && !isEnumeration(term.sort) && !abstractValues ? element(`${term.name}!`, term.sort) : term,
  );
  const names = createNameGeneratorForModel(model);
  const printDefinition = (name: string, { parameters, body, measure }: Definition, range: Sort): string =>
    `(define-fun${measure ? '-rec' : ''} ${name} ${printer.printBinders(parameters)} ${printer.printSort(range)} ${printer.printTerm(renameElementConstructors(body), range)})`;
  const printArrayDefinition = ({ name, range }: FunctionSymbol, { parameters, body }: Definition): string => {
    const value = parameters.reduceRight(
      (entry, index, parameterIndex) =>
        createArrayTerm(index, entry, parameterIndex === parameters.length - 1 ? range : entry.sort),
      renameElementConstructors(body),
    );
    return `(define-fun ${printer.style.formatName(name)} () ${printer.printSort(value.sort)} ${printer.printTerm(value)})`;
  };
  const carriers = [
    ...sortDatatypes((model.carriers ?? []).map(({ carrier }) => carrier)).map((group) =>
      printer.printDatatypeDeclaration(group),
    ),
    ...(model.carriers ?? []).map(
      ({ sort, carrier }) => `(define-sort ${printer.printSort(sort)} () ${printer.printSort(carrier)})`,
    ),
  ];
  const sortMap = SortMap.fromModel(model);
  const sorts = (abstractValues ? [] : model.universes).map(({ sort, elements }) => {
    const members = elements.map((member) => `(${printer.printTerm(renameElementConstructors(member))})`);
    return `(declare-datatypes ((${printer.printSort(sort)} 0)) ((${members.join(' ')})))`;
  });
  const orders = model.universes.flatMap((universe) =>
    createOrderTables(universe).map(([name, points]) => {
      const definition = createTableDefinition([universe.sort, universe.sort], points, names);
      return printDefinition(printer.style.formatOrderOperator(name, universe.sort), definition, points[0].value.sort);
    }),
  );
  // A definition must come after the recursive definitions that it uses.
  const getDependencyDepth = ({ symbol, definition }: Interpretation, path: readonly FunctionSymbol[] = []): number => {
    const dependencies = model.interpretations.filter(
      (dependency) =>
        ![...path, symbol].includes(dependency.symbol) &&
        collectSymbols([definition?.body ?? TRUE]).includes(dependency.symbol),
    );
    return Math.max(0, ...dependencies.map((dependency) => 1 + getDependencyDepth(dependency, [...path, symbol])));
  };
  const isRecursive = model.interpretations.some(({ definition }) => definition?.measure);
  const symbols = (
    isRecursive
      ? model.interpretations.toSorted((left, right) => getDependencyDepth(left) - getDependencyDepth(right))
      : model.interpretations
  )
    .filter(({ symbol }) => symbol.kind !== 'generated')
    .map(({ symbol: sourceSymbol, points, definition: explicitDefinition }) => {
      const symbol = sortMap.mapSymbol(sourceSymbol);
      const { body, ...rest } = explicitDefinition ?? createTableDefinition(symbol.domain, points, names);
      const isBareVariable = body.op === 'variable' && sourceSymbol.kind !== 'array' && triggers.includes(sourceSymbol);
      const definition = {
        ...rest,
        body: isBareVariable ? select(createConstantArray(createArraySort(BOOL, body.sort), body), TRUE) : body,
      };
      return symbol.kind === 'array'
        ? printArrayDefinition(symbol, definition)
        : printDefinition(printer.style.formatName(symbol.name), definition, symbol.range);
    });
  const ordersOfNumbers = orderedCarriers.flatMap(({ sort, carrier }) => {
    const parameters = ['x', 'y'].map((name) => variable(names.generateName(name), carrier));
    const bounds = getLatticeOperators(sort).map(
      (op) => [op, createExtremum(op === 'meet' ? 'min' : 'max', parameters)] as const,
    );
    return [['leq', le(parameters[0], parameters[1])] as const, ...bounds].map(([name, body]) =>
      printDefinition(printer.style.formatOrderOperator(name, sort), { parameters, body }, body.sort),
    );
  });
  return [...sorts, ...carriers, ...orders, ...ordersOfNumbers, ...symbols].join('\n');
}
