// The exports that a front end needs to run jobs.
export { ENGINE_NAMES, type EngineName } from '../reasoning/strategy/table';
export { JobRunner } from '../runtime/job-runner';
export { Pool } from './pool';
