// Measures what each engine adds: every task that it helped to decide is checked again without it.
import { spawnSync } from 'node:child_process';

/** A task counts as slower if it takes twice as long, and this many milliseconds more. */
const MIN_SLOWDOWN_MS = 100;
/** These engines never decide a task themselves, but prepare it for another engine. */
const PREPARING_ENGINES = ['levels', 'instances'];

/** Returns the tasks of `paths`, each with the `path` of its file. One process makes the times comparable. */
function checkTasks(cliPath, paths, timeoutSeconds, extraArgs = []) {
  const args = [
    cliPath,
    'check',
    '--json',
    '--explain',
    '--jobs',
    '1',
    '--timeout',
    String(timeoutSeconds),
    ...extraArgs,
    ...paths,
  ];
  const { stdout } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  return JSON.parse(stdout).files.flatMap(({ path, tasks = [] }) => tasks.map((task) => ({ ...task, path })));
}

const getSearchMilliseconds = ({ stats }) =>
  (stats.methods ?? []).reduce((total, { milliseconds }) => total + milliseconds, 0);

/** Prints one row for each engine that contributed to a verdict in `paths`. */
export function runAblation(cliPath, paths, timeoutSeconds, printRow) {
  const tasks = checkTasks(cliPath, paths, timeoutSeconds);
  const decidedTasks = tasks.filter(({ verdict }) => verdict !== 'unknown');
  const contributions = decidedTasks.flatMap((task) =>
    (task.stats.methods ?? [])
      .filter(({ name, ended }) => ended === 'decided' || PREPARING_ENGINES.includes(name))
      .map(({ name, ended }) => ({ name, task, isDeciding: ended === 'decided' })),
  );
  console.log(`${decidedTasks.length} of ${tasks.length} tasks are decided within ${timeoutSeconds} s.\n`);
  printRow(['Engine', 'Decides', 'Lost without it', 'Twice as slow without it']);
  printRow(Array(4).fill('---'));
  for (const [name, entries] of Map.groupBy(contributions, (entry) => entry.name)) {
    const engineTasks = [...new Set(entries.map(({ task }) => task))];
    const reruns = checkTasks(cliPath, [...new Set(engineTasks.map(({ path }) => path))], timeoutSeconds, [
      '--without',
      name,
    ]);
    const pairs = engineTasks.map((task) => [
      task,
      reruns.find((rerun) => rerun.path === task.path && rerun.name === task.name),
    ]);
    const lostCount = pairs.filter(([, rerun]) => rerun.verdict === 'unknown').length;
    const slowerCount = pairs.filter(
      ([task, rerun]) =>
        rerun.verdict !== 'unknown' && getSearchMilliseconds(rerun) > 2 * getSearchMilliseconds(task) + MIN_SLOWDOWN_MS,
    ).length;
    printRow([`\`${name}\``, entries.filter(({ isDeciding }) => isDeciding).length, lostCount, slowerCount]);
  }
}
