import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { range } from '../../server/src/base/collections';
import { Deadline } from '../../server/src/base/deadline';
import { decideBySaturation } from '../../server/src/reasoning/decision/engines/saturation';
import { createPlan } from '../../server/src/reasoning/reduction/plan';
import { areContradictory, solveReduced } from '../support/differential';
import { parseProblem, solveText, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const ROLES = `Default_sort := semilattice; Extension_functions := {(r, 1), (s, 1), (t, 1)}
Clauses := ${['r', 's', 't'].map((role) => `(FORALL x, y). x <= y --> ${role}(x) <= ${role}(y);`).join('\n')}`;

const role = fc.constantFrom('r', 's', 't');
const name = fc.constantFrom('A', 'B', 'C', 'D');
const roleApplication = fc.tuple(role, name).map(([r, c]) => `${r}(${c})`);
const concept = fc.oneof(
  name,
  roleApplication,
  fc.tuple(name, roleApplication).map(([a, b]) => `meet(${a}, ${b})`),
  fc.tuple(role, roleApplication).map(([r, c]) => `${r}(${c})`),
);
const subsumption = fc
  .oneof(fc.tuple(name, concept), fc.tuple(concept, name))
  .map(([low, high]) => `${low} <= ${high}`);
const inclusion = fc
  .tuple(role, role, role, fc.nat(5))
  .map(
    ([f, g, h, kind]) =>
      [
        `${f}(${f}(x)) <= ${f}(x)`,
        `${f}(${f}(x)) <= ${f}(x)`,
        `${f}(x) <= ${g}(x)`,
        `${f}(${g}(x)) <= ${h}(x)`,
        `${f}(${g}(${h}(x))) <= ${g}(x)`,
        `${f}(${g}(x)) <= x`,
      ][kind],
  );
const ontology = fc
  .tuple(
    fc.array(inclusion, { maxLength: 3 }),
    fc.array(subsumption, { minLength: 5, maxLength: 8 }),
    subsumption,
    subsumption,
    name,
    concept,
  )
  .map(
    ([roleInclusions, facts, premise, conclusion, low, high]) =>
      `${ROLES} ${roleInclusions.map((roleInclusion) => `(FORALL x). ${roleInclusion};`).join(' ')} ${facts.join('; ')}; ${premise} --> ${conclusion}; Prove p := ${low} <= ${high};`,
  );

test('saturation agrees with the solver, and its cores are unsatisfiable', async () => {
  const verdicts = (
    await fc.sample(fc.noBias(ontology), { seed: 5, numRuns: Number(process.env.LOCLENS_SPECIFICATIONS ?? 120) })
  ).map((text) => {
    const problem = parseProblem(text);
    const formulas = [...problem.axioms, ...problem.goal];
    const outcome = decideBySaturation(createPlan(formulas, []), Deadline.fromTimeout(60_000), 0);
    expect(outcome, text).toBeDefined();
    expect(areContradictory(outcome?.verdict ?? '', solveReduced(problem, 'mixed')), text).toBe(false);
    const core = outcome?.computeCore?.(Deadline.fromTimeout(60_000)).formulas;
    const coreFormulas = formulas.filter((_, index) => index < 3 || core?.includes(index));
    if (core) expect(solveReduced({ axioms: coreFormulas, goal: [], levels: [] }, 'mixed'), text).not.toBe('sat');
    return outcome?.verdict;
  });
  expect(verdicts).toEqual(expect.arrayContaining(['sat', 'unsat']));
});

test('a chain over a transitive role needs a linear number of instances', () => {
  const chain = range(400).map((index) => `C${index} <= r(C${index + 1});`);
  const result = solveText(`${ROLES} (FORALL x). r(r(x)) <= r(x); ${chain.join('\n')} Prove far := C0 <= r(C400);`);
  expect(result.verdict).toBe('unsat');
  expect(result.stats.instances).toBeLessThanOrEqual(2 * chain.length);
});
