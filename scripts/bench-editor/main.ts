// Measures the latency and memory of the language server from an LSP client.
// Usage: npm run bench:editor [-- typing|inference|script|locality|saving|memory]
import { readFileSync, readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { FileStatus } from '../../server/src/lsp/messages.ts';
import { CLI, ROOT } from '../../test/support/build.ts';
import { LanguageClient, type ClientDocument } from '../../test/support/language-client.ts';
import { getChildPids, getResidentMegabytes } from '../../test/support/processes.ts';

const hasVerdicts = ({ tasks }: FileStatus): boolean => tasks.every(({ result }) => result);
const isLocalityChecked = ({ locality }: FileStatus): boolean => !locality.isChecking;
const isIdle = (status: FileStatus): boolean =>
  isLocalityChecked(status) && hasVerdicts(status) && !status.tasks.some(({ running }) => running);

async function measureDuration(action: () => Promise<unknown>): Promise<number> {
  const startTime = performance.now();
  await action();
  return performance.now() - startTime;
}

function reportDurations(label: string, durations: number[], target: string): void {
  const sorted = durations.toSorted((a, b) => a - b);
  const formatQuantile = (quantile: number): string => sorted[Math.ceil(quantile * sorted.length) - 1].toFixed(0);
  console.log(
    `${label}: median ${formatQuantile(0.5)} ms, p95 ${formatQuantile(0.95)} ms, worst ${formatQuantile(1)} ms of ${durations.length} (target: ${target})`,
  );
}

/** Generates a specification with `functionCount` functions and four axioms for each. */
function generateAxioms(functionCount: number): string {
  const names = Array.from({ length: functionCount }, (_, index) => `f${index}`);
  const axioms = names.flatMap((f, n) => [
    `(FORALL x, y). x <= y --> ${f}(x) <= ${f}(y);`,
    `(FORALL x). ${f}(x) <= x + ${n};`,
    `(FORALL x). ${f}(x) >= x - ${n};`,
    `${f}(c${n}) = c${n};`,
  ]);
  const declarations = names.map((name) => `(${name}, 1)`).join(', ');
  return `Default_sort := real;\nExtension_functions := {${declarations}}\nClauses :=\n${axioms.join('\n')}\nProve p := f0(1) <= 1;\n`;
}

/** Returns a deterministic pause between 20 and 200 ms. */
const getPauseMs = (editIndex: number): number => 20 + ((editIndex * 67) % 181);

/** Measures edits between `left` and `right`, which are adjacent in one axiom. */
async function measureTyping(client: LanguageClient, label: string, left: string, right: string): Promise<void> {
  const file = client.open('untitled:wide', generateAxioms(500));
  await file.waitForStatus(isIdle);
  const [durations, fullParseDurations]: number[][] = [[], []];
  let before = left + right;
  for (let editIndex = 0; editIndex < 100; editIndex++) {
    // Edits alternate between a syntax error and a new axiom that no cache contains.
    const after = left + (editIndex % 2 ? `${editIndex} + ` : '* ') + right;
    durations.push(await measureDuration(() => (file.replace(before, after), file.waitForDiagnostics())));
    before = after;
    // Some edits arrive while the whole file is being parsed.
    if (editIndex % 5 > 0) await setTimeout(getPauseMs(editIndex));
    else
      fullParseDurations.push(
        durations[editIndex] + (await measureDuration(() => file.waitForStatus(({ isDraft }) => !isDraft))),
      );
  }
  reportDurations(`Edit to diagnostics, 2,000 axioms, ${label}`, durations, 'p95 50 ms');
  reportDurations(`Edit to full parse, 2,000 axioms, ${label}`, fullParseDurations, 'none');
}

const benchmarkTyping = (client: LanguageClient): Promise<void> =>
  measureTyping(client, 'declared names', 'x + ', '250');
const benchmarkInference = (client: LanguageClient): Promise<void> =>
  measureTyping(client, 'an undeclared name', '= ', 'c250');

/**
 * Measures edits in a 7 MB script of the kind that verifiers generate: declarations, axioms with patterns, and one
 * check.
 */
async function benchmarkScript(client: LanguageClient): Promise<void> {
  const generateBlock = (n: number): string => `(declare-fun field${n} (Ref Int) Int)
(declare-const object${n} Ref)
(assert (forall ((r Ref) (i Int)) (! (=> (<= 0 i) (<= (field${n} r i) (+ i ${n}))) :pattern ((field${n} r i)))))
(assert (= (field${n} object${n} 1) 0))
`;
  const text = `(declare-sort Ref 0)\n${Array.from({ length: 32_000 }, (_, n) => generateBlock(n)).join('')}(check-sat)\n`;
  client.sendNotification('workspace/didChangeConfiguration', { settings: { checkOn: 'demand' } });
  const file = client.open('file:///verifier.smt2', text, 'smtlib');
  await file.waitForStatus();
  const position = file.findPosition('16000))) :pattern');
  const durations: number[] = [];
  for (let editIndex = 0; editIndex < 40; editIndex++)
    durations.push(
      await measureDuration(
        () => (
          file.applyEdits([{ range: { start: position, end: position }, newText: '1' }]),
          file.waitForDiagnostics()
        ),
      ),
    );
  reportDurations(`Edit to diagnostics, a script of ${(text.length / 1e6).toFixed(1)} MB`, durations, 'p95 100 ms');
}

async function benchmarkLocality(client: LanguageClient): Promise<void> {
  const kinds = [
    [
      'in the catalogue',
      '100 ms',
      (n: number) => `(FORALL x, y). x <= y --> f(x) <= f(y); (FORALL x). f(x) <= x + ${n};`,
    ],
    ['through the prover', '1 s', (n: number) => `(FORALL x, y). x + ${n} <= y --> f(x) <= f(y);`],
  ] as const;
  for (const [kind, target, axioms] of kinds) {
    const file = client.open(
      `untitled:${kind}`,
      `Default_sort := real; Extension_functions := {(f, 1)} Clauses := ${axioms(1)}`,
    );
    await file.waitForStatus(isIdle);
    const durations: number[] = [];
    for (let n = 1; n <= 30; n++)
      durations.push(
        await measureDuration(() => (file.replace(axioms(n), axioms(n + 1)), file.waitForStatus(isLocalityChecked))),
      );
    reportDurations(`Edit to locality, ${kind}`, durations, target);
  }
}

function readExamples(): [name: string, text: string][] {
  const directory = join(ROOT, 'examples');
  const names = readdirSync(directory, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.loc'));
  return names.sort().map((name) => [name, readFileSync(join(directory, name), 'utf8')]);
}

/** Returns a valid axiom. Changing `number` makes every task of the file a new problem for the caches. */
const createTrivialAxiom = (number: number): string => `\nClauses := 0 < ${number};\n`;

/** Opens a file whose tasks miss the result and proof caches, and waits for its locality check. */
async function openUnchecked(
  client: LanguageClient,
  name: string,
  text: string,
  number: number,
): Promise<ClientDocument> {
  const file = client.open(
    `untitled:${name}-${number}`,
    `${text}\n`.concat(createTrivialAxiom(number), 'Query broken := <'),
  );
  await file.waitForStatus();
  file.replace('Query broken := <', '');
  await file.waitForStatus(isLocalityChecked);
  return file;
}

async function benchmarkSaving(client: LanguageClient): Promise<void> {
  const [firstVerdictDurations, lastVerdictDurations]: number[][] = [[], []];
  // The first round only warms up the solver.
  for (let round = 1; round <= 4; round++) {
    for (const [name, text] of readExamples()) {
      const file = await openUnchecked(client, name, text, round);
      const first = measureDuration(() => file.waitForStatus(({ tasks }) => tasks.some(({ result }) => result)));
      const last = await measureDuration(() => (file.save(), file.waitForStatus(hasVerdicts)));
      if (round > 1) firstVerdictDurations.push(await first);
      if (round > 1) lastVerdictDurations.push(last);
      await file.waitForStatus(isIdle);
      file.close();
    }
  }
  reportDurations('Save to the first verdict, examples', firstVerdictDurations, 'median 100 ms');
  reportDurations('Save to all verdicts of the file, examples', lastVerdictDurations, 'median 100 ms');
}

async function benchmarkMemory(client: LanguageClient): Promise<void> {
  const serverPid = client.child.pid!;
  const files = readExamples();
  for (let saveCount = 1; saveCount <= 300; saveCount++) {
    const file = await openUnchecked(client, ...files[saveCount % files.length], 10 * saveCount);
    for (let number = 10 * saveCount; number < 10 * saveCount + 9; number++) {
      file.replace(createTrivialAxiom(number), createTrivialAxiom(number + 1));
      await file.waitForStatus();
    }
    file.save();
    await file.waitForStatus(isIdle);
    file.close();
    if (saveCount % 50 > 0) continue;
    const sizes = [serverPid, ...getChildPids(serverPid)].map((pid) => Math.round(getResidentMegabytes(pid)));
    const total = sizes.reduce((sum, size) => sum + size);
    console.log(
      `Memory after ${10 * saveCount} edits and ${saveCount} saves: ${sizes.join(' + ')} = ${total} MB (target: under 500 MB)`,
    );
  }
}

const BENCHMARKS = {
  typing: benchmarkTyping,
  inference: benchmarkInference,
  script: benchmarkScript,
  locality: benchmarkLocality,
  saving: benchmarkSaving,
  memory: benchmarkMemory,
};

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, Node ${process.version}`,
);
for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
  if (process.argv.length > 2 && !process.argv.includes(name)) continue;
  const client = await LanguageClient.start(CLI, { experimental: { loclensViews: true } });
  await benchmark(client).finally(() => client.stop());
}
