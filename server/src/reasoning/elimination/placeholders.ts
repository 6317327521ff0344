// The arguments of a parameter become universal variables in a constraint. Until then they are placeholder constants.
import { INT, isPointer, type Sort } from '../../logic/sort';
import type { FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { eq, createGeneratedConstant, type Term, type Variable, variable, replaceArgs } from '../../logic/term';
import { isApplication, createRewriter, collectSubterms } from '../../logic/traverse';

export const isPlaceholder = ({ name, kind }: FunctionSymbol): boolean => kind === 'generated' && name.startsWith('#?');

export const collectPlaceholders = (formula: Term): Term[] =>
  collectSubterms([formula]).filter((term) => term.op === 'apply' && isPlaceholder(term.symbol));

export class Placeholders {
  private readonly placeholdersByTerm = new Map<Term, Term>();

  getOrCreate(term: Term): Term {
    const name = `#?${String(this.placeholdersByTerm.size).padStart(3, '0')}`;
    if (!this.placeholdersByTerm.has(term)) this.placeholdersByTerm.set(term, createGeneratedConstant(name, term.sort));
    return this.placeholdersByTerm.get(term) as Term;
  }

  /**
   * Returns formulas equisatisfiable with `formulas` in which the arguments of parameters contain only parameters and
   * placeholders.
   */
  abstractArguments(formulas: readonly Term[], isParameter: (symbol: FunctionSymbol) => boolean): Term[] {
    const abstractArgument = (term: Term): Term => {
      if (term.op !== 'apply') return replaceArgs(term, term.args.map(abstractArgument));
      return isParameter(term.symbol) ? term : this.getOrCreate(term);
    };
    const abstractedFormulas = formulas.map(
      createRewriter((term) =>
        isApplication(term) && isParameter(term.symbol) ? replaceArgs(term, term.args.map(abstractArgument)) : term,
      ),
    );
    return [...abstractedFormulas, ...[...this.placeholdersByTerm].map(([term, placeholder]) => eq(placeholder, term))];
  }
}

function getConventionalNames(sort: Sort): string[] {
  if (isPointer(sort)) return ['p', 'q', 'r'];
  return sort === INT ? ['i', 'j', 'k', 'l', 'm'] : ['x', 'y', 'z', 'w'];
}

/** Returns a variable for each of `placeholders`, with a conventional name that is still unused in `names`. */
export const createPlaceholderVariables = (placeholders: readonly Term[], names: NameGenerator): Variable[] =>
  placeholders.map(({ sort }) => {
    const conventionalNames = getConventionalNames(sort);
    return variable(
      conventionalNames.find((name) => names.generateName(name) === name) ?? names.generateName(conventionalNames[0]),
      sort,
    );
  });
