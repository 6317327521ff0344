// Compares LocLens with other solvers in one run.
// Usage: npm run bench -- [--stretch N] [--no-peers] [start | systems | verifiers | FAMILY…]
//        npm run bench -- [--timeout SECONDS] ablation PATH…
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { runAblation } from './ablation.mjs';
import { FAMILIES } from './families.mjs';
import { measureCommand } from './measure.mjs';

const TIMEOUT_SECONDS = 10;
const STARTUP_RUNS = 9;
const ROOT = resolve(import.meta.dirname, '../..');
const CLI = resolve(ROOT, process.env.LOCLENS_DIST ?? 'dist', 'cli.js');
const Z3_ALONE = join(import.meta.dirname, 'z3-alone.mjs');

const PEERS = {
  'z3-solver': [process.execPath, Z3_ALONE],
  z3: ['z3'],
  'cvc5 saturate': ['cvc5', '--full-saturate-quant'],
  'cvc5 finite': ['cvc5', '--finite-model-find'],
};

const options = {
  stretch: { type: 'string', default: '1' },
  'no-peers': { type: 'boolean' },
  timeout: { type: 'string', default: String(TIMEOUT_SECONDS) },
};
const { values: flags, positionals: names } = parseArgs({ allowPositionals: true, options });
const isSelected = (name) => names.length === 0 || names.includes(name);
const peers = flags['no-peers'] ? [] : Object.entries(PEERS);
const tempDirectory = mkdtempSync(join(tmpdir(), 'loclens-bench-'));
process.on('exit', () => rmSync(tempDirectory, { recursive: true, force: true }));

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const formatSeconds = (milliseconds) => `${(milliseconds / 1000).toFixed(1)} s`;
const computeMedian = (numbers) => numbers.toSorted((first, second) => first - second)[numbers.length >> 1];

async function compareStartupTimes() {
  const commands = [[CLI, 'check', join(ROOT, 'examples/monotone.loc')], [Z3_ALONE]];
  const durations = [[], []];
  for (let round = 0; round < STARTUP_RUNS; round++) {
    for (const [index, args] of commands.entries()) {
      durations[index].push(
        (await measureCommand(process.execPath, args, { seconds: TIMEOUT_SECONDS, watchMemory: false })).milliseconds,
      );
    }
  }
  const [loclensMs, z3Ms] = durations.map(computeMedian);
  console.log(
    `Start: ${loclensMs.toFixed(0)} ms for examples/monotone.loc, ${z3Ms.toFixed(0)} ms for z3-solver alone, ratio ${(loclensMs / z3Ms).toFixed(2)}\n`,
  );
}

/**
 * Runs the systems benchmark. The search was developed on the systems under `tuning`, and not on those under
 * `held-out`.
 */
async function proveSystems() {
  printRow(['System', 'Verdict', 'Evidence', 'Clauses', 'Time', 'Peak memory']);
  printRow(Array(6).fill('---'));
  const systems = join(import.meta.dirname, 'systems');
  for (const name of readdirSync(systems, { recursive: true })
    .filter((file) => file.endsWith('.loc'))
    .sort()) {
    const run = await measureCommand(
      process.execPath,
      [CLI, 'check', '--json', '--timeout', '60', join(systems, name)],
      {
        seconds: 70,
      },
    );
    const [{ verdict, evidence, invariant }] = JSON.parse(run.output).files[0].tasks;
    if (verdict === 'sat') process.exitCode = 1;
    printRow([
      name,
      verdict,
      evidence,
      invariant?.text.length,
      formatSeconds(run.milliseconds),
      `${run.megabytes.toFixed(0)} MB`,
    ]);
  }
  console.log();
}

async function measurePeer([program, ...args], script) {
  const run = await measureCommand(program, [...args, script], { seconds: TIMEOUT_SECONDS });
  if (!run) return 'not installed';
  const verdict = /^(un)?sat$/m.exec(run.output)?.[0];
  return verdict
    ? `${verdict}, ${formatSeconds(run.milliseconds)}, ${run.megabytes ? run.megabytes.toFixed(0) : '?'} MB`
    : 'undecided';
}

/** Runs small scripts with the kind of axioms that verifiers generate. Each script declares its expected verdict. */
async function solveScripts() {
  const scripts = join(import.meta.dirname, 'verifiers');
  const decidedCounts = new Map([['LocLens', 0], ...peers.map(([name]) => [name, 0])]);
  const [names, durations] = [readdirSync(scripts).sort(), []];
  let [satCount, totalModelCount] = [0, 0];
  for (const name of names) {
    const run = await measureCommand(process.execPath, [CLI, 'check', '--json', join(scripts, name)], {
      seconds: 3 * TIMEOUT_SECONDS,
      watchMemory: false,
    });
    const [{ verdict, expected, evidence, model }] = JSON.parse(run.output).files[0].tasks;
    if (verdict !== 'unknown' && verdict !== expected) process.exitCode = 1;
    const cells = [[verdict, evidence, formatSeconds(run.milliseconds)].filter(Boolean).join(', ')];
    for (const [, command] of peers) cells.push(await measurePeer(command, join(scripts, name)));
    [...decidedCounts].forEach(([solver, count], index) =>
      decidedCounts.set(solver, count + cells[index].startsWith(`${expected},`)),
    );
    [satCount, totalModelCount] = [satCount + (verdict === 'sat'), totalModelCount + (model?.total === true)];
    if (verdict === expected) durations.push(run.milliseconds);
    printRow([name, ...cells]);
  }
  console.log(`\nOf ${names.length} scripts: ${[...decidedCounts].map((entry) => entry.join(' ')).join(', ')}.`);
  console.log(
    `${totalModelCount} of ${satCount} models are total, and the median time is ${formatSeconds(computeMedian(durations))}.\n`,
  );
}

async function compareSolvers(label, text, expected) {
  const [file, script] = ['problem.loc', 'problem.smt2'].map((name) => join(tempDirectory, name));
  writeFileSync(file, text);
  const run = await measureCommand(process.execPath, [CLI, 'check', '--json', file], { seconds: 6 * TIMEOUT_SECONDS });
  const [{ verdict, stats }] = JSON.parse(run.output).files[0].tasks;
  if (verdict !== 'unknown' && verdict !== expected) process.exitCode = 1;
  const cells = [
    label,
    verdict === expected ? verdict : `**${verdict}**`,
    stats.instances,
    formatSeconds(run.milliseconds),
    `${run.megabytes.toFixed(0)} MB`,
  ];
  if (peers.length > 0)
    writeFileSync(script, execFileSync(process.execPath, [CLI, 'reduce', '--unreduced', file], { maxBuffer: 2 ** 28 }));
  for (const [, command] of peers) cells.push(await measurePeer(command, script));
  printRow(cells);
}

execFileSync(process.execPath, [join(ROOT, 'scripts/build.mjs')], { stdio: 'inherit' });
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, Node ${process.version}\n`,
);
if (names[0] === 'ablation') {
  runAblation(CLI, names.slice(1), Number(flags.timeout), printRow);
  process.exit();
}
if (isSelected('systems')) await proveSystems();
if (isSelected('verifiers')) await solveScripts();
if (isSelected('start')) await compareStartupTimes();
const columns = ['Problem', 'LocLens', 'Instances', 'Time', 'Peak memory', ...peers.map(([name]) => name)];
printRow(columns);
printRow(columns.map(() => '---'));
for (const { name, size, write, verdicts = ['unsat', 'sat'] } of FAMILIES.filter((family) => isSelected(family.name))) {
  const scaledSize = Math.round(size * Number(flags.stretch));
  for (const expected of verdicts)
    await compareSolvers(`${name} ${scaledSize}`, write(scaledSize, Number(expected === 'sat')), expected);
}
