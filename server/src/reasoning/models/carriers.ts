// Searches for models in which a declared sort is infinite or very large: its carrier is a numeric or bit-vector sort.

import { unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { SortMap, collectSorts, type Carriers } from '../../logic/carriers';
import type { Definition, Model } from '../../logic/model';
import { normalizeFormulas, collectNonGroundApplications } from '../../logic/problem/rules';
import { createFlag } from '../../logic/problem/unrolling';
import {
  BOOL,
  isAssignableTo,
  INT,
  isNumeric,
  isUninterpretedSort,
  isOrdered,
  isTotallyOrdered,
  REAL,
  Sort,
} from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import {
  add,
  builtin,
  createGeneratedConstant,
  ite,
  le,
  lt,
  numeral,
  createParameters,
  sub,
  type Term,
} from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { collectFunctions, createRewriter, collectSubterms, collectSymbols } from '../../logic/traverse';
import { Z3Solver } from '../../solver/z3/z3-solver';
import { createExpander } from '../approximation/substitution';
import { readSolverModel } from './solver-model';
import { isModelOf } from './validate-model';

/** Returns simple terms over `parameters` that are candidates for the body of the function. */
function getCandidateBodies({ domain, range }: FunctionSymbol, parameters: readonly Term[]): Term[] {
  const compatibleParameters = parameters.filter((_, index) => isAssignableTo(domain[index], range));
  const shiftedParameters = isNumeric(range)
    ? compatibleParameters.flatMap((parameter) => [
        add(parameter, numeral(1)),
        sub(parameter, numeral(1)),
        ite(lt(parameter, numeral(0)), parameter, add(parameter, numeral(1))),
      ])
    : [];
  const numbers = parameters.filter(({ sort }) => isNumeric(sort));
  const orders =
    range === BOOL && numbers.length === 2
      ? [lt, le].flatMap((relate) => [relate(numbers[0], numbers[1]), relate(numbers[1], numbers[0])])
      : [];
  const tests =
    range === BOOL
      ? []
      : parameters
          .slice(0, 1)
          .flatMap((first) => getConstructors(first.sort).map(({ tester }) => builtin(tester, [first])));
  const createCaseConstant = (index: number): Term => createGeneratedConstant(`#case ${index}`, range);
  const caseSplits =
    tests.length > 0
      ? [
          tests
            .slice(1)
            .reduce<Term>((rest, test, index) => ite(test, createCaseConstant(index + 1), rest), createCaseConstant(0)),
        ]
      : [];
  return [...compatibleParameters, ...shiftedParameters, ...orders, ...caseSplits];
}

export class CarrierSearch {
  private readonly untriedCarriers: Carriers[];

  constructor(private readonly formulas: readonly Term[]) {
    const assignCarrier = (carrier: Sort, sorts: readonly Sort[]): Carriers =>
      new Map(sorts.map((sort) => [sort, carrier]));
    const applications = normalizeFormulas(formulas).rules.flatMap(({ formula }) =>
      collectNonGroundApplications(formula),
    );
    const rangeSorts = collectSorts(formulas).filter(
      (sort) => isUninterpretedSort(sort) && applications.some((application) => application.sort === sort),
    );
    const bitVectorCarriers = rangeSorts.flatMap((sort) =>
      unique(applications.filter((application) => application.sort === sort).flatMap(({ symbol }) => symbol.domain))
        .filter(({ kind }) => kind === 'bit-vector')
        .map((carrier) => assignCarrier(carrier, [sort])),
    );
    this.untriedCarriers =
      rangeSorts.length === 0
        ? []
        : [...bitVectorCarriers, assignCarrier(INT, rangeSorts), assignCarrier(REAL, rangeSorts)];
  }

  /** Resumes with the carrier assignments that earlier calls did not finish. */
  search(deadline: Deadline): Model | undefined {
    for (const carriers of [...this.untriedCarriers]) {
      const attemptDeadline = deadline.createSubDeadline(0.5);
      const model = catchTimeout(
        () => this.tryCarriers(carriers, attemptDeadline, true) ?? this.tryCarriers(carriers, attemptDeadline, false),
      );
      if (model) return model;
      if (!attemptDeadline.expired) this.untriedCarriers.splice(this.untriedCarriers.indexOf(carriers), 1);
    }
    return undefined;
  }

  /**
   * Searches for a checked model over `carriers`. If `useTemplates` is true, each function with a non-ground
   * application is restricted to a few simple terms. Otherwise Z3 finds the functions.
   */
  private tryCarriers(carriers: Carriers, deadline: Deadline, useTemplates: boolean): Model | undefined {
    const sortMap = new SortMap(carriers);
    if ([...carriers].some(([sort, carrier]) => isOrdered(sort) && (!isNumeric(carrier) || !isTotallyOrdered(sort))))
      return undefined;
    const templates = new Map<FunctionSymbol, Definition>();
    const quantifiedFunctions = collectFunctions(collectSubterms(this.formulas).filter(({ free }) => free.length > 0));
    for (const [symbolIndex, symbol] of (useTemplates ? quantifiedFunctions : [])
      .map((sourceSymbol) => sortMap.mapSymbol(sourceSymbol))
      .entries()) {
      const parameters = createParameters(symbol, '#parameter');
      const shapes = getCandidateBodies(symbol, parameters).map(
        createRewriter((term) =>
          term.op === 'apply' ? createGeneratedConstant(`${term.symbol.name} of ${symbolIndex}`, term.sort) : term,
        ),
      );
      const body = shapes.reduce<Term>(
        (rest, shape, index) => ite(createFlag(`shape ${index} of ${symbolIndex}`), shape, rest),
        createGeneratedConstant(`#value of ${symbolIndex}`, symbol.range),
      );
      templates.set(symbol, { parameters, body });
    }
    const expand = createExpander(templates);
    const expandedFormulas = this.formulas.map((formula) => expand(sortMap.mapTerm(formula)));
    const symbols = unique([
      ...collectSymbols(this.formulas).map((symbol) => sortMap.mapSymbol(symbol)),
      ...collectSymbols([...expandedFormulas, ...[...templates.values()].map(({ body }) => body)]),
    ]);
    using solver = new Z3Solver('general');
    for (const formula of expandedFormulas) solver.add(formula);
    const carrierModel =
      solver.check(deadline) === 'sat'
        ? readSolverModel(solver, [...expandedFormulas, ...this.formulas.map(sortMap.mapTerm)], symbols, {
            definitions: templates,
          })
        : undefined;
    const interpretations = collectSymbols(this.formulas).flatMap((symbol) => {
      const interpretation = carrierModel?.interpretations.find(
        (candidate) => candidate.symbol === sortMap.mapSymbol(symbol),
      );
      return interpretation ? { ...interpretation, symbol } : [];
    });
    const model = carrierModel && {
      ...carrierModel,
      interpretations,
      carriers: [...carriers].map(([sort, carrier]) => ({ sort, carrier })),
    };
    return model && isModelOf(model, this.formulas, deadline) ? model : undefined;
  }
}
