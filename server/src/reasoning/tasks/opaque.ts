// A script in a theory that is not analysed is passed to Z3 unreduced.

import { Deadline, catchTimeout } from '../../base/deadline';
import type { Question } from '../../logic/problem/problem';
import type { Answer } from '../decision/results';
import { SolverError } from '../../solver/z3/context';
import { withScript } from '../../solver/z3/z3-solver';
import type { Reason } from '../decision/reasons';
import type { TaskKind } from './task-kind';

const FUNCTION_OR_CONTAINER = /\((Array|Seq|Set|->|declare-\w*datatypes?|declare-fun (\|[^|]*\||\S+) \([^)])/;

/** Returns the feature of `script` on which Z3's own evaluation of a model is unreliable, if there is one. */
const findUncheckableFeature = (script: string): string | undefined =>
  /\bReg(Lan|Ex)\b/.test(script) && FUNCTION_OR_CONTAINER.test(script)
    ? 'regular languages inside functions, arrays and datatypes'
    : undefined;

function solveOpaqueScript({ script, unverifiableFeature }: Question & { kind: 'opaque' }, deadline: Deadline): Answer {
  const createAnswer = (reason: Reason): Answer => ({
    verdict: 'unknown',
    reason: { ...reason, context: { kind: 'opaque-script' } },
    stats: { instances: 0 },
  });
  try {
    return withScript(script, (solver) => {
      const verdict = catchTimeout(() => solver.check(deadline));
      if (verdict !== 'sat' && verdict !== 'unsat')
        return createAnswer({ code: verdict ? 'solver-incomplete' : 'timeout' });
      // Z3 5.5 refutes some satisfiable constraints on the cardinality of finite sets.
      if (verdict === 'unsat' && /\(\|?set\.size\|? /.test(script)) return createAnswer({ code: 'solver-incomplete' });
      if (verdict === 'sat') {
        // No fragment of these theories is trusted, so every model is checked.
        const feature = unverifiableFeature ?? findUncheckableFeature(script);
        if (feature) return createAnswer({ code: 'unchecked-model', feature });
        if (!catchTimeout(() => solver.validateModel(deadline))) return createAnswer({ code: 'unchecked-model' });
      }
      return { ...createAnswer({ code: 'z3', verdict }), verdict, evidence: 'solver' };
    });
  } catch (error) {
    // Z3 skips an assertion that it cannot parse, so its verdict would not apply to the script.
    if (!(error instanceof SolverError)) throw error;
    // Z3 rejects the logics of other solvers, such as QF_ALL. Without a logic it accepts all its theories.
    const withoutLogic = script.replace(/^((?:\(set-option .*\n)*)\(set-logic \w+\)\n/, '$1');
    if (withoutLogic !== script)
      return solveOpaqueScript({ kind: 'opaque', script: withoutLogic, unverifiableFeature }, deadline);
    return createAnswer({ code: 'unreadable-script', detail: error.message.trim().split('\n')[0] });
  }
}

export const opaqueTask: TaskKind<'opaque'> = {
  solve: ({ question }, deadline) => solveOpaqueScript(question, deadline),
  hasCertificate: () => true,
};
