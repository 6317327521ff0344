// The main thread of a solver process. It only relays messages, so it can always detect that the parent has
// disconnected.
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import {
  type Failure,
  MEMORY_LIMIT_MB,
  type PeerRequest,
  type Reply,
  type Request,
  SAVE_MEMORY_FLAG,
} from './protocol';

/** Terms are traversed recursively, and only a worker thread's stack can be enlarged on every platform. */
const STACK_MB = 64;
const MEMORY_POLL_MS = 500;
const SMALL_YOUNG_GENERATION_MB = 12;

const savesMemory = process.argv.includes(SAVE_MEMORY_FLAG);
// By default, V8 lets the heap grow to four times its live size before a full collection.
if (savesMemory) setFlagsFromString('--heap-growing-percent=25');

const thread = new Worker(join(__dirname, 'solver-thread.js'), {
  resourceLimits: {
    stackSizeMb: STACK_MB,
    maxOldGenerationSizeMb: MEMORY_LIMIT_MB / 2,
    ...(savesMemory && { maxYoungGenerationSizeMb: SMALL_YOUNG_GENERATION_MB }),
  },
});

/** Uses SIGKILL because `process.exit` would wait for the worker thread, which may be blocked in Z3. */
const killProcess = (): void => void process.kill(process.pid, 'SIGKILL');
const sendReply = (message: Reply): void => void process.send?.(message, (error: unknown) => error && killProcess());
const reportFailure = (failure: Failure): void => sendReply({ type: 'failed', failure });

process.on('message', (request: Request | PeerRequest) => {
  if ('job' in request) sendReply({ type: 'accepted' });
  thread.postMessage(request);
});
process.on('disconnect', killProcess);
if (!process.connected) killProcess();

thread.on('message', sendReply);
thread.on('error', (error: NodeJS.ErrnoException) =>
  reportFailure(
    error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? { cause: 'memory' } : { cause: 'crash', detail: error.message },
  ),
);
thread.on('exit', () => reportFailure({ cause: 'crash' }));

setInterval(() => {
  if (process.memoryUsage.rss() > MEMORY_LIMIT_MB * 2 ** 20) reportFailure({ cause: 'memory' });
}, MEMORY_POLL_MS);
