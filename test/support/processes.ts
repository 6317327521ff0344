import { spawnSync } from 'node:child_process';

const runPs = (...args: string[]): string[] =>
  spawnSync('ps', args, { encoding: 'utf8' })
    .stdout.split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

/** Returns true if process `pid` exists and is not a zombie. */
export const isAlive = (pid: number): boolean =>
  runPs('-o', 'stat=', '-p', String(pid)).some((state) => state[0] !== 'Z');

export const getChildPids = (parentPid: number): number[] =>
  runPs('-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'stat=')
    .map((line) => line.split(/\s+/))
    .filter(([, ppid, state]) => Number(ppid) === parentPid && state[0] !== 'Z')
    .map(([pid]) => Number(pid));

export const getResidentMegabytes = (pid: number): number =>
  Number(runPs('-o', 'rss=', '-p', String(pid))[0] ?? 0) / 1024;
