// Certificates whose claims or runs do not fit their task.
import type { Certificate } from '../../../server/src/checker/certificate';
import type { RuleCode } from '../../../server/src/checker/errors';
import type { Question, TaskProblem } from '../../../server/src/logic/problem/problem';
import { INT } from '../../../server/src/logic/sort';
import { createFunctionSymbol } from '../../../server/src/logic/symbol';
import { eq, exists, FALSE, forall, lt, or, TRUE, type Term } from '../../../server/src/logic/term';
import {
  assignConstant,
  constant,
  createClaim,
  createModel,
  createProblem,
  createProof,
  ONE,
  x,
  y,
  ZERO,
  type RuleCase,
} from './support';

const createQuestionProblem = (question: Question, ...goal: Term[]): TaskProblem => ({
  ...createProblem(...goal),
  question,
});
const createClaimCertificate = (...claims: Certificate['claims']): Certificate => ({ verdict: 'unsat', claims });
const createInterpolantProof = (formulas: Term[], refutationCount = 2, partition = 0): Certificate =>
  createProof({}, createClaim({ kind: 'interpolants', partition, formulas }, refutationCount));

const [a, n] = [constant('a'), constant('n')];
const isPositive = lt(ZERO, a);
const createSystem = (task: string): string =>
  `State := {n: int} Init := n = 0; Step up(a: int) := n' := n + a; ${task}`;
const INTERPOLATION = 'Interpolate cut := { a < a; } { b < b; }';
const assignStateCopy = (name: string): ReturnType<typeof assignConstant> => ({
  ...assignConstant(name, ONE),
  symbol: createFunctionSymbol(name, [], INT, 'function', '@'),
});
const RUN = { interpretations: [assignConstant('n', ZERO), assignStateCopy('n@1'), assignStateCopy('a@1')] };
const someEqual = exists([x], eq(x, x));

export const CLAIM_CASES = {
  'unsupported-task': [
    { problem: createQuestionProblem({ kind: 'opaque', script: '(assert false)' }), certificate: createModel({}) },
    { problem: createQuestionProblem({ kind: 'derive' }), certificate: createModel({}) },
  ],
  'missing-model': [{ problem: createProblem(), certificate: { verdict: 'sat', claims: [] }, isGuard: true }],
  'missing-proof': [
    { problem: createProblem(), certificate: createClaimCertificate() },
    {
      problem: createQuestionProblem({ kind: 'constrain', parameters: [] }),
      certificate: createClaimCertificate(createClaim({ kind: 'constraint', formulas: [FALSE] })),
    },
  ],
  'refutation-count': [
    { problem: createProblem(), certificate: createClaimCertificate(createClaim({ kind: 'unsat' }, 0)) },
  ],
  'inapplicable-claim': (['invariant', 'interpolants', 'constraint', 'consequence'] as const).map((kind) => ({
    problem: createProblem(FALSE),
    certificate: createProof({}, createClaim({ kind, partition: 0, formulas: [isPositive] })),
    isGuard: true,
  })),
  'open-claim': [
    {
      problem: createQuestionProblem({ kind: 'constrain', parameters: [] }),
      certificate: createModel({}, { claims: [createClaim({ kind: 'constraint', formulas: [lt(x, x)] })] }),
    },
  ],
  'missing-invariant': [{ problem: createSystem('Safe s := n = 0;'), certificate: createProof(), isGuard: true }],
  'unknown-partition': [{ problem: INTERPOLATION, certificate: createInterpolantProof([FALSE], 2, 1), isGuard: true }],
  // The extra interpolant would replace `FALSE` as the conclusion of the last part.
  'interpolant-count': [
    { problem: 'Interpolate cut := { a < a; } { b < c; }', certificate: createInterpolantProof([TRUE, TRUE]) },
  ],
  'quantified-interpolant': [{ problem: INTERPOLATION, certificate: createInterpolantProof([forall([x], eq(x, x))]) }],
  'unshared-symbol': [{ problem: INTERPOLATION, certificate: createInterpolantProof([isPositive]) }],
  'step-symbol': [
    {
      problem: createSystem('Safe s := n = n;'),
      certificate: createClaimCertificate(createClaim({ kind: 'invariant', formulas: [eq(a, a)] }, 2)),
    },
    {
      problem: createSystem('Safe s := n = n;'),
      certificate: createClaimCertificate(
        createClaim({ kind: 'invariant', formulas: [or([TRUE, eq(n, constant("n'"))])] }, 3),
      ),
    },
  ],
  'non-parameter-symbol': [
    {
      problem: createQuestionProblem({ kind: 'constrain', parameters: [] }, isPositive),
      certificate: createModel(
        { interpretations: [assignConstant('a', ONE)] },
        { claims: [createClaim({ kind: 'constraint', formulas: [eq(a, ZERO)] })] },
      ),
    },
  ],
  'eliminated-symbol': [
    {
      problem: createQuestionProblem({ kind: 'project', retainedSymbols: [] }, isPositive),
      certificate: createModel(
        { interpretations: [assignConstant('a', ONE)] },
        { claims: [createClaim({ kind: 'consequence', formulas: [isPositive] })] },
      ),
    },
  ],
  'entailment-model': [
    {
      problem: createQuestionProblem({ kind: 'entail', right: [TRUE], hidden: [], parameters: [] }),
      certificate: createModel({}),
    },
  ],
  'unknown-step': [
    { problem: createSystem('Safe s := n = 0;'), certificate: createModel(RUN, { steps: ['down'] }), isGuard: true },
  ],
  'run-length': [
    { problem: createSystem('Safe s within 0 := n = 0;'), certificate: createModel(RUN, { steps: ['up'] }) },
  ],
  'open-example': [
    {
      problem: createProblem(someEqual),
      certificate: createModel({}, { examples: [{ formula: someEqual, terms: [y] }] }),
    },
  ],
} satisfies Partial<Record<RuleCode, readonly RuleCase[]>>;
