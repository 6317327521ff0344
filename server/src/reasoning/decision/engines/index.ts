import type { Engine } from '../engine';
import { choicesEngine } from './choices';
import { completionEngine } from './completion';
import { deepeningEngine } from './deepening';
import { derivativesEngine } from './derivatives';
import { finiteModelsEngine } from './finite-models';
import { infiniteModelsEngine } from './infinite-models';
import { instancesEngine } from './instances';
import { levelLemmasEngine } from './level-lemmas';
import { levelsEngine } from './levels';
import { linearModelEngine } from './linear-model';
import { localityEngine } from './locality';
import { recursionEngine } from './recursion';
import { relevanceEngine } from './relevance';
import { saturationEngine } from './saturation';
import { shallowMatchingEngine } from './shallow-matching';
import { stepAxiomsEngine } from './step-axioms';
import { structuresEngine } from './structures';
import { z3Engine } from './z3';

/** The strategy table gives their order. The Horn engines are added by the task, because they depend on this search. */
export const ENGINES: readonly Engine[] = [
  choicesEngine,
  completionEngine,
  deepeningEngine,
  derivativesEngine,
  finiteModelsEngine,
  infiniteModelsEngine,
  instancesEngine,
  levelLemmasEngine,
  levelsEngine,
  linearModelEngine,
  localityEngine,
  recursionEngine,
  relevanceEngine,
  saturationEngine,
  shallowMatchingEngine,
  stepAxiomsEngine,
  structuresEngine,
  z3Engine,
];
