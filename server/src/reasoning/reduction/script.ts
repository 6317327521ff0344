// Prints a problem or its reduction as an SMT-LIB script for an external solver.

import { printStandaloneScript } from '../../languages/smtlib/write-script';
import { getAllFormulas, type Problem } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import { instantiateProblem } from './eager';

export const printReducedScript = (problem: Problem): string =>
  printStandaloneScript(getFormulas(instantiateProblem(problem).facts));

export const printUnreducedScript = (problem: Problem): string => printStandaloneScript(getAllFormulas(problem));
