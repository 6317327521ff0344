// Classifies the Z3 options that are unsupported or unsafe in a session. All keys are normalized.

import { toZ3Setting } from '../../languages/smtlib/checks';
import { isSessionOption } from './options';

/** Returns true for an option that makes Z3 start threads, print extra output, or change the semantics of a theory. */
export const isUnsupportedZ3Option = (key: string, value: string): boolean =>
  /threads$/.test(key)
    ? value !== '1'
    : /^:(parallel\.enable|dump-models|produce-proofs|proof|stats|encoding|rewriter\.hi-(div0|fp-unspecified)|.*\.timeout)$/.test(
        key,
      ) && !(key === ':rewriter.hi-div0' ? /^true$/ : key === ':encoding' ? /^unicode$/ : /^(false|0)$/).test(value);

const OUTPUT_AND_LIMIT_OPTIONS =
  /^:(rlimit|random-seed|type-check|well-sorted-check|produce-proofs|(model|pp)\..*|nnf\.sk-hack|smt\.bv\.reflect)$/;

/**
 * Returns true unless the option is known to affect only search heuristics or output. With an unsafe option, Z3's `sat`
 * needs a checked model.
 */
export const isUnsafeZ3Option = (key: string, value: string): boolean =>
  !isSessionOption(key) &&
  !OUTPUT_AND_LIMIT_OPTIONS.test(key) &&
  toZ3Setting('set-option', key.replaceAll('-', '_'), value.replaceAll('|', '')) === undefined;
