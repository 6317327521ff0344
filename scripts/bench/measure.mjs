// Runs a command, and measures its wall-clock time and the peak memory of its process group.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';

const SAMPLE_INTERVAL_MS = 100;

function getGroupMegabytes(groupId) {
  const rows = execFileSync('ps', ['-A', '-o', 'pgid=', '-o', 'rss='], { encoding: 'utf8' }).trim().split('\n');
  const sizes = rows.map((row) => row.trim().split(/\s+/).map(Number)).filter(([group]) => group === groupId);
  return sizes.reduce((total, [, kilobytes]) => total + kilobytes, 0) / 1024;
}

/** Returns the output and measurements, or `undefined` if `program` is not installed. Kills it after `seconds`. */
export async function measureCommand(program, args, { seconds, watchMemory = true }) {
  const startTime = performance.now();
  const child = spawn(program, args, { detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  let [output, megabytes] = ['', 0];
  child.stdout.on('data', (chunk) => (output += chunk));
  const sampleMemory = () => (megabytes = Math.max(megabytes, getGroupMegabytes(child.pid)));
  const sampler = watchMemory ? setInterval(sampleMemory, SAMPLE_INTERVAL_MS) : undefined;
  const killTimer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), seconds * 1000);
  try {
    await once(child, 'close');
    return { output, megabytes, milliseconds: performance.now() - startTime };
  } catch (error) {
    if (error.code === 'ENOENT') return undefined;
    throw error;
  } finally {
    clearInterval(sampler);
    clearTimeout(killTimer);
  }
}
