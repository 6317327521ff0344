// Vacuity probes: satisfiability checks of `Init`, each `Step` and the premises of each claim. If one of these is
// unsatisfiable, claims hold vacuously.
import type { Specification, Task } from '../../languages/specification';
import type { Span } from '../../languages/text/span';
import { isNull } from '../../logic/null';
import type { TaskProblem } from '../../logic/problem/problem';
import { and, exists, FALSE, not, type Term } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';

/** The timeout for a probe. It is short because a probe can only add a warning. */
export const PROBE_SECONDS = 2;

/** Larger sets of premises are assumed to be generated, and probing them may take as long as proving the claim. */
const MAX_PREMISES = 30;

export interface Probe {
  readonly part: 'init' | 'step' | 'premises';
  readonly header: Span;
  /** The name of the step, or of the task that contains the premises. */
  readonly name?: string;
  readonly problem: TaskProblem;
}

const SATISFY = { kind: 'satisfy' } as const;

function createSystemProbes({ system, levels }: Specification): Probe[] {
  if (!system) return [];
  const { axioms, init, initHeader, steps, stepHeaders } = system;
  const createProblem = (goal: readonly Term[]): TaskProblem => ({ axioms, levels, goal, question: SATISFY });
  const stepProbes = steps.map(({ name, formulas }, index): Probe => ({
    part: 'step',
    header: stepHeaders[index],
    name,
    problem: createProblem(formulas),
  }));
  return initHeader ? [{ part: 'init', header: initHeader, problem: createProblem(init) }, ...stepProbes] : stepProbes;
}

/**
 * Returns the premises of a claim. Returns none if the conclusion is `FALSE`, because the claim is then that the
 * premises are contradictory.
 */
function collectPremises({ op, args }: Term, outerPremises: readonly Term[] = []): readonly Term[] {
  if (op === 'forall') return collectPremises(args[0], outerPremises);
  if (op === 'or' && args.slice(0, -1).every((arg) => arg.op === 'eq' && arg.args.some(isNull)))
    return collectPremises(args[args.length - 1], [...outerPremises, ...args.slice(0, -1).map(not)]);
  if (op !== 'implies') return outerPremises;
  return args[1] === FALSE ? [] : collectPremises(args[1], [...outerPremises, ...getConjuncts(args[0])]);
}

/**
 * Creates a probe for the premises of each claim. The axioms are omitted, because refuting the premises from the axioms
 * is a legitimate proof.
 */
function createPremiseProbes({ kind, goal, header, name }: Task): Probe[] {
  const negated = goal.at(-1)?.formula;
  if (kind !== 'prove' || negated?.op !== 'not') return [];
  return getConjuncts(negated.args[0]).flatMap((claim): Probe[] => {
    const premises = collectPremises(claim);
    if (premises.length < 2 || premises.length > MAX_PREMISES) return [];
    const conjunction = and(premises);
    return [
      {
        part: 'premises',
        header,
        name,
        problem: { axioms: [], levels: [], goal: [exists(conjunction.free, conjunction)], question: SATISFY },
      },
    ];
  });
}

export const createProbes = (specification: Specification): Probe[] => [
  ...createSystemProbes(specification),
  ...specification.tasks.flatMap(createPremiseProbes),
];
