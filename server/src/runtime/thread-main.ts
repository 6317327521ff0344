// The worker thread of a solver process. It runs one synchronous job at a time.
import { parentPort, receiveMessageOnPort } from 'node:worker_threads';
import { decodeMessage, encodeMessage } from '../logic/encoding';
import type { PeerMessage } from '../reasoning/strategy/selection';
import {
  findAnotherModel,
  findCandidate,
  runLocalityJob,
  runTask,
  startSolver,
  strengthenInvariant,
  verifyCertificate,
  type Limits,
} from './jobs';
import { createListing } from './listing';
import type { AnswerTo, Job, PeerRequest, Reply, Request } from './protocol';

const sendReply = (message: Reply): void => parentPort?.postMessage(message);

/** Reads the port while a job blocks this thread. The host sends no other job until this one has ended. */
function receiveMessages(): PeerMessage[] {
  const messages: PeerMessage[] = [];
  for (let received; (received = receiveMessageOnPort(parentPort!));)
    messages.push(decodeMessage((received.message as PeerRequest).message) as PeerMessage);
  return messages;
}

function executeJob(job: Job, limits: Limits): AnswerTo<Job> {
  switch (job.kind) {
    case 'task':
      return runTask(job.problem, {
        ...limits,
        receiveMessages,
        publish: (partialResult) => sendReply({ type: 'early', answer: encodeMessage(partialResult) }),
      });
    case 'verify':
      return verifyCertificate(job.problem, job.certificate, limits);
    case 'listing':
      return createListing(job);
    case 'locality':
      return runLocalityJob(job.theory, limits);
    case 'another-model':
      return findAnotherModel(job.problem, [...job.excludedModels], limits);
    case 'candidate':
      return findCandidate(job.problem, limits);
    case 'strengthen':
      return strengthenInvariant(job, limits);
  }
}

function reportFailure(error: unknown): void {
  if (process.env.LOCLENS_DEBUG) process.stderr.write(`${error instanceof Error ? error.stack : String(error)}\n`);
  const detail = error instanceof Error ? error.message : undefined;
  const cause = /out of memory|\bOOM\b|enlarge memory/i.test(detail ?? '') ? 'memory' : 'crash';
  sendReply({ type: 'failed', failure: { cause, detail } });
}

function handleRequest(request: Request | PeerRequest): void {
  // A message that is delivered here was meant for a job that has ended.
  if ('message' in request) return;
  const { job, limits } = request;
  try {
    sendReply({ type: 'final', answer: encodeMessage(executeJob(decodeMessage(job) as Job, limits)) });
  } catch (error) {
    reportFailure(error);
  }
}

startSolver().then(() => {
  parentPort?.on('message', handleRequest);
  sendReply({ type: 'ready' });
}, reportFailure);
