// Re-exports the result types and functions of the reasoning layer for the front ends.
export type { Core, TaskResult, TraceState } from '../../reasoning/decision/results';
export type { Repair } from '../../reasoning/locality/status';
export { getModelClauses, printModelClauses } from '../../reasoning/models/describe';
