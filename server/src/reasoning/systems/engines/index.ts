import type { SafetyEngine } from '../context';
import { finiteBmc, instantiationBmc, z3Bmc } from './bmc';
import { hintsEngine, inductionEngine } from './induction';
import { alternationEngine, clausesEngine, quorumsEngine } from './learning';

/** The strategy table gives their order. */
export const SAFETY_ENGINES: readonly SafetyEngine[] = [
  hintsEngine,
  inductionEngine,
  clausesEngine,
  quorumsEngine,
  alternationEngine,
  finiteBmc,
  instantiationBmc,
  z3Bmc,
];
