import { describe, expect, test } from 'vitest';
import { isFormulaTask } from '../../server/src/api/results/outcome';
import { printSmtlib } from '../../server/src/languages/smtlib/print';
import { formatSource, loadParsers, readSpecification } from '../../server/src/languages/source';
import { createTaskProblem, type Specification, type Task } from '../../server/src/languages/specification';
import { isAbstract } from '../../server/src/logic/sort';
import { runLocalityJob, runTask, startSolver } from '../../server/src/runtime/jobs';
import { createListing } from '../../server/src/runtime/listing';
import { EXAMPLES } from '../languages/example-files';

await Promise.all([loadParsers(), startSolver()]);

const LIMITS = { seconds: 60 };

/** Matches the examples whose comments state that an axiom is not local. */
const NON_LOCAL = /neighbours|verifier_types/;

const getVerdict = (specification: Specification, task: Task): string => {
  const problem = { ...createTaskProblem(specification, task), question: { kind: 'satisfy' } } as const;
  return runTask(problem, { seconds: Infinity, budget: 60_000, verdictOnly: true }).verdict;
};

/** Returns the status and the repairs of each axiom group, in a form that is independent of the input language. */
function summarizeLocality({
  axiomSets,
  levels,
}: Specification): { symbols: string; status: string; repairs: string[][] }[] {
  return axiomSets
    .flatMap((statements) => runLocalityJob({ axioms: statements.map(({ formula }) => formula), levels }, LIMITS))
    .map(({ symbols, status, repairs }) => ({
      symbols: symbols.map(({ name }) => name).join(),
      status,
      repairs: repairs.map(({ replace, add }) =>
        [...replace.flatMap(({ replacements }) => replacements), ...add].map(printSmtlib),
      ),
    }))
    .sort((a, b) => a.symbols.localeCompare(b.symbols));
}

describe.each(EXAMPLES)('$name', ({ name, language, text, resolver }) => {
  const specification = readSpecification(language, text, resolver);
  const { tasks, symbols } = specification;
  const failingTasks = /^% Expected to fail: (.*)$/m.exec(text)?.[1].split(', ') ?? [];
  const getExpectedVerdict = (task: Task): string | undefined =>
    failingTasks.includes(task.name) ? 'sat' : task.expected;

  test('is parsed without diagnostics, and is formatted', () => {
    expect(specification.diagnostics).toEqual([]);
    expect(formatSource(language, text)).toEqual({ text });
    expect(tasks.map((task) => task.name)).toEqual(expect.arrayContaining(failingTasks));
    expect(failingTasks.length > 0).toBe(name.startsWith('flawed'));
  });

  test.each(tasks)('$name has its expected result', (task) => {
    const result = runTask(createTaskProblem(specification, task), LIMITS);
    if (isFormulaTask(task)) expect(result.elimination).toBeDefined();
    else expect(result.verdict, result.reason.code).toBe(getExpectedVerdict(task));
    if (task.kind === 'interpolate') expect(result.interpolants?.[0]).toHaveProperty('formulas');
  });

  // Locality does not apply to Horn clauses or derivatives.
  const hasAxioms = !/horn|lift/.test(name) && specification.axiomSets.flat().some(({ formula }) => formula.quantified);
  if (hasAxioms) {
    test('has local axioms, unless it is listed as non-local', () => {
      const statuses = new Set(summarizeLocality(specification).map(({ status }) => status));
      expect([...statuses]).toEqual([NON_LOCAL.test(name) ? 'non-local' : 'local']);
    });
  }

  // Exported to SMT-LIB, the features of these examples become plain axioms, which no specialized engine handles.
  if (language !== 'loc' || /firewall_zones|lift|meters/.test(name)) return;
  const toScript = (task: Task): Specification => {
    const listing = createListing({
      kind: 'listing',
      problem: createTaskProblem(specification, task),
      form: 'unreduced',
      notation: specification,
    });
    return readSpecification('smtlib', 'text' in listing ? listing.text : '');
  };

  const boundedTasks = tasks.filter(({ question }) =>
    question.kind === 'safe' ? question.depth !== undefined : question.kind !== 'entail',
  );
  test.each(boundedTasks)('$name has the same verdict as SMT-LIB', (task) => {
    const script = toScript(task);
    expect(script.diagnostics).toEqual([]);
    expect(getVerdict(script, script.tasks[0])).toBe(getExpectedVerdict(task) ?? getVerdict(specification, task));
  });

  const isNumeric = [...symbols.values()].every(({ symbol }) => ![...symbol.domain, symbol.range].some(isAbstract));
  if (hasAxioms && isNumeric) {
    test('has the same locality and repairs as SMT-LIB', () => {
      expect(summarizeLocality(toScript(tasks[0]))).toEqual(summarizeLocality(specification));
    });
  }
});
