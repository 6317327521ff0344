import { createFunctionSymbol } from './symbol';
import { apply, isQuantification, replaceArgs, type Term } from './term';
import { createSubstitution, createSymbolNameGenerator, substitute } from './traverse';

/**
 * Returns equisatisfiable formulas that imply `formulas`, with Skolem symbols named after their variables. A Skolem
 * term depends only on the free variables of its own subformula, whereas Z3 uses all enclosing variables and so creates
 * cycles in the sort graph. The Skolem terms of each quantifier are stored in `witnessesByQuantifier`.
 */
export function skolemizeFormulas(
  formulas: readonly Term[],
  constantsOnly = false,
  witnessesByQuantifier?: Map<Term, readonly Term[]>,
): Term[] {
  const names = createSymbolNameGenerator(formulas);
  const skolemizeTerm = (term: Term, polarity: boolean): Term => {
    const { op, args } = term;
    if (!term.quantified) return term;
    if (isQuantification(term) && (op === 'exists') === polarity && !(constantsOnly && term.free.length > 0)) {
      const domain = term.free.map(({ sort }) => sort);
      const witnesses = term.bound.map(({ name, sort }) =>
        apply(createFunctionSymbol(names.generateName(name), domain, sort, 'generated'), term.free),
      );
      witnessesByQuantifier?.set(term, witnesses);
      return skolemizeTerm(substitute(args[0], createSubstitution(term.bound, witnesses)), polarity);
    }
    if (!isQuantification(term) && op !== 'and' && op !== 'or' && op !== 'not' && op !== 'implies') return term;
    return replaceArgs(
      term,
      args.map((arg, index) =>
        skolemizeTerm(arg, op === 'not' || (op === 'implies' && index === 0) ? !polarity : polarity),
      ),
    );
  };
  return formulas.map((formula) => skolemizeTerm(formula, true));
}
