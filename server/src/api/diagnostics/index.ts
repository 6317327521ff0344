import { resolveOrigins, type Diagnostic } from '../../languages/text/diagnostic';
import type { Snapshot } from '../snapshot';
import { getFalseInvariantDiagnostics, getFormulaDiagnostics, getStrengtheningDiagnostics } from './formulas';
import { getLocalityDiagnostics } from './locality';
import { getMatchingLoopDiagnostics } from './matching-loops';
import { getUnusedClauseDiagnostics } from './unused';
import { getVacuityDiagnostics } from './vacuity';
import { getVerdictDiagnostics } from './verdicts';

/** Returns the diagnostics about the specification itself, excluding those that report task results. */
export const getSpecificationDiagnostics = (snapshot: Snapshot): Diagnostic[] =>
  [
    ...snapshot.specification.diagnostics,
    ...getLocalityDiagnostics(snapshot),
    ...getMatchingLoopDiagnostics(snapshot),
    ...getVacuityDiagnostics(snapshot),
  ].map(resolveOrigins);

export const getAnswerDiagnostics = (snapshot: Snapshot): Diagnostic[] =>
  [
    ...getVerdictDiagnostics(snapshot),
    ...getFormulaDiagnostics(snapshot),
    ...getStrengtheningDiagnostics(snapshot),
    ...getFalseInvariantDiagnostics(snapshot),
    ...getUnusedClauseDiagnostics(snapshot),
  ].map(resolveOrigins);

export const getDiagnostics = (snapshot: Snapshot): Diagnostic[] => [
  ...getSpecificationDiagnostics(snapshot),
  ...getAnswerDiagnostics(snapshot),
];
