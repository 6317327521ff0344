// Turns accepted certificates into task results. A certificate does not show that its proof is not vacuous, so bounded
// searches look for contradictory axioms, constraints, premises, `Init` and steps, as in `check`.

import type { Certificate } from '../../checker/certificate';
import type { SourceFile } from '../../languages/source';
import { createTaskProblem, type Specification, type Task } from '../../languages/specification';
import type { FormulaIndex, TaskProblem } from '../../logic/problem/problem';
import { and, FALSE, type Term } from '../../logic/term';
import type { Elimination, TaskResult } from '../../reasoning/decision/results';
import type { JobRunner } from '../../runtime/job-runner';
import { computeJobKey } from '../../runtime/keys';
import type { AnswerTo, Job } from '../../runtime/protocol';
import { dependsOnDeadPart, FileAnalysis, type TaskState } from '../analysis/file-analysis';
import { PROBE_SECONDS } from '../analysis/probes';
import { isFormulaTask } from '../results/outcome';
import { createSnapshot, type Snapshot } from '../snapshot';

/** Resource units for each search. Unlike a timeout, they give the same result on every machine. */
const PROBE_BUDGET = 300;
const PROBE_TIMEOUT_SECONDS = 60;

export async function runProbe<J extends Job>(job: J, engine: JobRunner): Promise<AnswerTo<J> | undefined> {
  const cached = engine.getCachedAnswer<J>(computeJobKey(job));
  if (cached) return cached.answer;
  const signal = new AbortController().signal;
  const outcome = await engine.run(job, { seconds: PROBE_TIMEOUT_SECONDS, budget: PROBE_BUDGET, signal });
  return 'answer' in outcome ? outcome.answer : undefined;
}

function createSatisfiabilityProblem(specification: Specification, task: Task, goal: readonly Term[]): TaskProblem {
  const { axioms, levels } = createTaskProblem(specification, task);
  return { axioms, levels, goal, question: { kind: 'satisfy' } };
}

/** Returns the indices of contradictory axioms of `task`, if a bounded search or `certificate` itself refutes them. */
async function findContradictoryAxioms(
  specification: Specification,
  task: Task,
  certificate: Certificate,
  engine: JobRunner,
): Promise<readonly FormulaIndex[] | undefined> {
  if (task.axioms.length === 0 || (task.kind === 'check' && task.goal.length === 0)) return undefined;
  const problem = createSatisfiabilityProblem(specification, task, []);
  const allIndices = task.axioms.map((_, index) => index);
  const result = await runProbe({ kind: 'task', problem }, engine);
  if (result?.verdict === 'unsat') return result.core?.formulas ?? allIndices;
  const claims = certificate.claims.filter(({ claim }) => claim.kind === 'unsat');
  if (result?.verdict === 'sat' || claims.length === 0) return undefined;
  const check = await runProbe({ kind: 'verify', problem, certificate: { verdict: 'unsat', claims } }, engine);
  return check && !check.error ? allIndices : undefined;
}

async function getCertifiedFormula(
  specification: Specification,
  task: Task,
  { claims }: Certificate,
  engine: JobRunner,
): Promise<Elimination | undefined> {
  const claim = claims.find(({ claim }) => claim.kind === 'constraint' || claim.kind === 'consequence')?.claim;
  if (!claim?.formulas || !isFormulaTask(task)) return undefined;
  const formula = and(claim.formulas);
  // The strength is not certified and never displayed. `findUnmetRequirement` rejects a trivial consequence.
  if (claim.kind === 'consequence') return { formula, strength: 'strongest' };
  const problem = createSatisfiabilityProblem(specification, task, claim.formulas);
  const contradictsAxioms =
    formula === FALSE || (await runProbe({ kind: 'task', problem }, engine))?.verdict === 'unsat';
  return { formula, strength: 'sufficient', contradictsAxioms };
}

/** Returns a snapshot of `source` in which exactly the tasks in `certificates` have a result. */
export async function createCertifiedSnapshot(
  source: SourceFile,
  certificates: ReadonlyMap<Task, Certificate>,
  engine: JobRunner,
): Promise<Snapshot> {
  const specification = source.getSpecification();
  const analysis = new FileAnalysis(engine);
  analysis.update(specification);
  // With no task selected, this runs only the probes of `Init`, the steps and the premises.
  if ([...certificates.values()].some(({ verdict }) => verdict === 'unsat'))
    analysis.checkTasks(PROBE_SECONDS, () => false);
  await analysis.waitForJobs();
  const snapshot = createSnapshot(source, analysis);

  const createResult = async (task: Task, certificate: Certificate): Promise<TaskResult> => {
    const { verdict } = certificate;
    const isProof = verdict === 'unsat';
    return {
      verdict,
      reason: isProof ? { code: 'instances', isRepaired: false } : { code: 'checked-model' },
      evidence: 'certified',
      elimination: await getCertifiedFormula(specification, task, certificate, engine),
      vacuous: isProof ? await findContradictoryAxioms(specification, task, certificate, engine) : undefined,
      isIdle: isProof && dependsOnDeadPart(task, snapshot.unsatisfiableParts),
      stats: { instances: 0, milliseconds: 0 },
    };
  };
  const tasks: TaskState[] = [];
  for (const task of specification.tasks) {
    const certificate = certificates.get(task);
    tasks.push({ task, running: false, result: certificate && (await createResult(task, certificate)) });
  }
  return { ...snapshot, tasks };
}
