// The text of the active commands of a session. Both Z3 and `ScriptReader` are synchronized from this log.

/** One command, with the comments and white space before it. */
export interface SourceCommand {
  readonly text: string;
  /** The offset and the 1-based line of `text` in the whole input. */
  readonly offset: number;
  readonly line: number;
}

/**
 * Features that determine whether Z3's answer needs confirmation. Each pattern may give false positives, but no false
 * negatives.
 */
const FEATURE_PATTERNS = {
  hasUnboundedSort: /declare-sort|Float|RoundingMode/,
  hasArray: /\b(Array|Set|lambda)\b|->|as-array/,
  hasArrayCombinator: /\b(as\s+const|lambda|_\s+map|as-array)\b|\(\s*(union|intersection|setminus|complement|subset)\s/,
  hasSetCardinality: /set\.(size|card)/,
  hasQuantifier: /\b(forall|exists)\b/,
};

export type ScriptFeatures = Readonly<Record<keyof typeof FEATURE_PATTERNS, boolean>>;

export interface LogEntry {
  readonly command: SourceCommand;
  readonly isDeclaration: boolean;
  /** The number of levels that were pushed when the command ran. */
  readonly depth: number;
  /** False if Z3 has not accepted this command or an earlier one. */
  readonly isInZ3: boolean;
  /** The features of this command and all earlier ones. */
  readonly features: ScriptFeatures;
}

/** Returns `previous` with the features of `text`. */
export function addFeatures(previous: ScriptFeatures | undefined, text: string): ScriptFeatures {
  const entries = Object.entries(FEATURE_PATTERNS) as [keyof ScriptFeatures, RegExp][];
  return Object.fromEntries(
    entries.map(([name, pattern]) => [name, previous?.[name] || pattern.test(text)]),
  ) as ScriptFeatures;
}

export class CommandLog {
  /** The `set-logic` and `set-option` commands that Z3 has accepted, by key. `pop` does not remove them. */
  readonly settings = new Map<string, string>();
  /** In order of input, so `depth` never decreases. */
  readonly entries: LogEntry[] = [];
  depth = 0;

  /** True under the logic `HORN`, which selects Z3's Spacer engine. */
  get isHorn(): boolean {
    return this.settings.get('logic') === '(set-logic HORN)';
  }

  get isInZ3(): boolean {
    return this.entries.at(-1)?.isInZ3 ?? true;
  }

  get features(): ScriptFeatures | undefined {
    return this.entries.at(-1)?.features;
  }

  add(command: SourceCommand, isDeclaration: boolean, isInZ3: boolean): void {
    this.entries.push({
      command,
      isDeclaration,
      depth: this.depth,
      isInZ3,
      features: addFeatures(this.features, command.text),
    });
  }

  /** Pops down to `depth`, and returns the entries that this removes. A depth of -1 also removes the first level. */
  popTo(depth: number): LogEntry[] {
    this.depth = Math.max(0, depth);
    return this.entries.splice(this.entries.findLastIndex((entry) => entry.depth <= depth) + 1);
  }

  /** Returns the commands that Z3 accepted, which restore this state in an empty Z3 interpreter. */
  getZ3Commands(): string[] {
    // Under a logic, Z3's library accepts the symbols of other theories but leaves them uninterpreted.
    const commands = [...this.settings].flatMap(([key, text]) => (key !== 'logic' || this.isHorn ? text : []));
    let depth = 0;
    const pushTo = (target: number): void => {
      if (target > depth) commands.push(`(push ${target - depth})`);
      depth = target;
    };
    for (const entry of this.entries.filter(({ isInZ3 }) => isInZ3)) {
      pushTo(entry.depth);
      commands.push(entry.command.text);
    }
    pushTo(this.depth);
    return commands;
  }
}
