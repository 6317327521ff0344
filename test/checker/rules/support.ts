// Builds certificates that violate exactly one rule of the checker.
import type { Certificate, Claim, Lemma, Refutation } from '../../../server/src/checker/certificate';
import { formatCertificateFile, storeCertificate } from '../../../server/src/checker/stored';
import type { Definition, Interpretation, Model, Universe } from '../../../server/src/logic/model';
import { INT, REAL, type Sort } from '../../../server/src/logic/sort';
import { createFunctionSymbol, type FunctionSymbol } from '../../../server/src/logic/symbol';
import { apply, element, numeral, variable, type Term } from '../../../server/src/logic/term';
import type { TaskProblem } from '../../../server/src/logic/problem/problem';

export interface RuleCase {
  /** A `.loc` text whose first task is the problem, or the problem itself. */
  readonly problem: string | TaskProblem;
  /** A certificate, or the text of a certificate file. */
  readonly certificate: Certificate | string;
  /** The rule guards an access by later code, so without it the check fails in another way and does not accept. */
  readonly isGuard?: true;
}

export const [x, y] = [variable('x', INT), variable('y', INT)];
export const r = variable('r', REAL);
export const [ZERO, ONE, HALF] = [numeral(0), numeral(1), numeral('1/2')];

export const constant = (name: string, sort: Sort = INT): Term => apply(createFunctionSymbol(name, [], sort));

export const createProblem = (...goal: Term[]): TaskProblem => ({
  axioms: [],
  levels: [],
  goal,
  question: { kind: 'satisfy' },
});

export const EMPTY_REFUTATION: Refutation = { instances: [], laws: [], witnesses: [], lemmas: [] };

export const createLemma = (formula: Term, fields: Partial<Lemma> = {}): Lemma => ({
  formula,
  at: [],
  instances: [],
  laws: [],
  ...fields,
});

export const createClaim = (claim: Claim, refutationCount = 1): Certificate['claims'][number] => ({
  claim,
  refutations: Array.from({ length: refutationCount }, () => EMPTY_REFUTATION),
});

export const createProof = (refutation: Partial<Refutation> = {}, ...claims: Certificate['claims']): Certificate => ({
  verdict: 'unsat',
  claims: [{ claim: { kind: 'unsat' }, refutations: [{ ...EMPTY_REFUTATION, ...refutation }] }, ...claims],
});

export const createModel = (model: Partial<Model>, fields: Partial<Certificate> = {}): Certificate => ({
  verdict: 'sat',
  claims: [],
  model: { total: true, universes: [], interpretations: [], ...model },
  ...fields,
});

export const createUniverse = (sort: Sort, names: readonly string[], below?: Universe['below']): Universe => ({
  sort,
  elements: names.map((name) => element(name, sort)),
  below,
});

export const assignConstant = (name: string, value: Term, sort: Sort = value.sort): Interpretation => ({
  symbol: createFunctionSymbol(name, [], sort),
  points: [{ args: [], value }],
});

export const defineFunction = (symbol: FunctionSymbol, definition: Definition): Interpretation => ({
  symbol,
  points: [],
  definition,
});

export const formatCertificate = (certificate: Certificate): string =>
  formatCertificateFile([storeCertificate('task', certificate)]);
