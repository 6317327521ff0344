// The messages between the host and its solver processes.
import type { Certificate } from '../checker/certificate';
import type { CertificateError } from '../checker/errors';
import type { Notation } from '../languages/printer';
import type { Model } from '../logic/model';
import type { TaskProblem, Theory, TransitionSystem } from '../logic/problem/problem';
import type { Term } from '../logic/term';
import type { TaskResult } from '../reasoning/decision/results';
import type { GroupStatus } from '../reasoning/locality/status';
import type { Strengthening } from '../reasoning/systems/strengthen';
import type { Limits } from './jobs';

export type Job =
  | { readonly kind: 'task'; readonly problem: TaskProblem }
  | {
      readonly kind: 'listing';
      readonly problem: TaskProblem;
      readonly form: 'levels' | 'reduced' | 'unreduced';
      readonly notation: Notation;
    }
  | { readonly kind: 'verify'; readonly problem: TaskProblem; readonly certificate: Certificate }
  | { readonly kind: 'candidate'; readonly problem: TaskProblem }
  | { readonly kind: 'locality'; readonly theory: Theory }
  | { readonly kind: 'another-model'; readonly problem: TaskProblem; readonly excludedModels: readonly Model[] }
  | {
      readonly kind: 'strengthen';
      readonly theory: Theory;
      readonly system: TransitionSystem;
      readonly invariant: Term;
    };

export type JobOf<Kind extends Job['kind']> = Extract<Job, { kind: Kind }>;

export type Listing = { readonly text: string } | { readonly failure: string };

interface Answers {
  task: TaskResult;
  listing: Listing;
  verify: { readonly error?: CertificateError };
  candidate: { readonly model?: Model };
  locality: readonly GroupStatus[];
  'another-model': TaskResult;
  strengthen: Strengthening;
}

export type AnswerTo<J extends Job> = Answers[J['kind']];

export interface Request {
  /** An encoded `Job`. */
  readonly job: string;
  readonly limits: Limits;
}

/** An encoded `PeerMessage` for the running job. */
export interface PeerRequest {
  readonly message: string;
}

/** The reason why a job has no final answer. */
export interface Failure {
  readonly cause: 'time' | 'memory' | 'crash' | 'cancelled';
  readonly detail?: string;
}

export type Reply =
  | { readonly type: 'ready' }
  /** The process has received the job. A crash before this message was not caused by the job. */
  | { readonly type: 'accepted' }
  /** An encoded answer. An `early` answer is correct but partial, and a more complete one follows. */
  | { readonly type: 'early' | 'final'; readonly answer: string }
  /** The job failed, and the process must not be reused. */
  | { readonly type: 'failed'; readonly failure: Failure };

/** A solver process whose resident memory exceeds this limit is killed. */
export const MEMORY_LIMIT_MB = 4096;

/** The argument that makes a solver process collect garbage more often, for a long-running editor session. */
export const SAVE_MEMORY_FLAG = '--save-memory';
