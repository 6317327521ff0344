// Translates Z3's command-line arguments to options of `loclens solve`. Z3 accepts `/` for `-`, and Windows clients use
// it.

const TRANSLATIONS: readonly (readonly [RegExp, (match: RegExpExecArray) => string[]])[] = [
  // These flags have no effect: SMT-LIB on standard input is the default, and there is no warning or verbose output.
  [/^[-/](in|smt2|nw|v:\d+)$/, () => []],
  [/^(--?|\/)version$/, () => ['--z3-version']],
  [/^[-/]T:(.*)$/, ([, seconds]) => ['--total-timeout', seconds]],
  [/^[-/]t:(.*)$/, ([, milliseconds]) => ['--set', `timeout=${milliseconds}`]],
  [/^[a-z][\w.-]*=(?!.*\.smt2?$).*$/i, ([setting]) => ['--set', setting]],
];

export const translateZ3Arguments = (args: readonly string[]): string[] =>
  args.flatMap((argument, index) => {
    for (const [pattern, translate] of args[index - 1] === '--set' ? [] : TRANSLATIONS) {
      const match = pattern.exec(argument);
      if (match) return translate(match);
    }
    return argument;
  });
