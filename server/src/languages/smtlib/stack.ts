// The assertion stack of a script, which holds the active declarations and assertions for each `push` level.
import type { Statement } from '../specification';
import type { Claim } from './claims';
import {
  ARRAY_VALUES_MARKER,
  SymbolTable,
  TRANSITION_SYSTEM_MARKER,
  type ScopeEntry,
  type Introduction,
} from './scope';
import type { Atom, Command, List } from './syntax/expression';

/** A claim, with its statement in file offsets. */
export interface Assertion {
  readonly claim: Claim;
  readonly statement: Statement;
}

/** The effect of one declaration, definition or assertion on the stack. */
export interface Frame {
  readonly command: Command;
  readonly introductions: readonly Introduction[];
  readonly assertions: readonly Assertion[];
  /** True if the command constrains the models through an unsupported feature. */
  readonly isOpaque: boolean;
  /** True if the frame applies to `query` and not to `check-sat`. */
  readonly isRule?: boolean;
  /**
   * The previous entry of each introduced name, which `pop` restores. Datatypes may share the names of their members.
   */
  readonly shadowedEntries?: readonly (ScopeEntry | undefined)[];
}

interface StackEntry {
  readonly frame: Frame;
  readonly level: number;
  /** True if the names that the frame defines with `:named` remain in scope after its level is popped. */
  readonly hasGlobalNames: boolean;
}

const MARKER_ENTRY: ScopeEntry = { kind: 'broken' };

/** The level of global declarations, which `pop` never removes. */
export const GLOBAL_LEVEL = -1;

/**
 * Returns a frame that asserts `(or true term)`, which defines the `:named` names in `term` without constraining the
 * models.
 */
function createNamesOnlyFrame({ command, introductions }: Frame): Frame {
  const [keyword, term] = command.items;
  const createSymbolAtom = (text: string): Atom => ({ kind: 'symbol', text, start: term.start, end: term.start });
  const tautology: List = {
    kind: 'list',
    items: [createSymbolAtom('or'), createSymbolAtom('true'), term],
    start: term.start,
    end: term.end,
  };
  return { command: { ...command, items: [keyword, tautology] }, introductions, assertions: [], isOpaque: false };
}

export class AssertionStack {
  readonly scope = new SymbolTable();
  /** The value of `:global-declarations`. If true, `pop` does not remove declarations. */
  hasGlobalDeclarations = false;
  private stackEntries: StackEntry[] = [];
  private level = 0;

  get depth(): number {
    return this.level;
  }

  get frames(): Frame[] {
    return this.stackEntries.map(({ frame }) => frame);
  }

  get frameCount(): number {
    return this.stackEntries.length;
  }

  constructor(hasArrayValues: boolean, isTransitionSystem = false) {
    if (isTransitionSystem) this.scope.entries.sort.set(TRANSITION_SYSTEM_MARKER, MARKER_ENTRY);
    if (hasArrayValues) this.scope.entries.sort.set(ARRAY_VALUES_MARKER, MARKER_ENTRY);
  }

  add(newFrame: Frame, isDeclaration: boolean): void {
    const frame = {
      ...newFrame,
      shadowedEntries: newFrame.introductions.map(({ namespace, name }) => this.scope.lookUp(namespace, name.text)),
    };
    this.stackEntries.push({
      frame,
      level: isDeclaration && this.hasGlobalDeclarations ? GLOBAL_LEVEL : this.level,
      hasGlobalNames: this.hasGlobalDeclarations && frame.introductions.length > 0,
    });
    for (const { namespace, name, entry } of frame.introductions) this.scope.entries[namespace].set(name.text, entry);
  }

  push(count: number): void {
    this.level += count;
  }

  pop(count: number): void {
    this.level -= count;
    this.removeLevelsAbove(this.level);
  }

  resetAssertions(): void {
    this.level = 0;
    this.removeLevelsAbove(GLOBAL_LEVEL);
  }

  /** Removes the frames that were added since `frameCount` had this value. */
  truncate(frameCount: number): void {
    for (const { frame } of this.stackEntries.splice(frameCount).reverse()) this.removeNames(frame);
  }

  private removeNames({ introductions, shadowedEntries }: Frame): void {
    introductions.forEach(({ namespace, name }, index) => {
      const shadowed = shadowedEntries?.[index];
      if (shadowed) this.scope.entries[namespace].set(name.text, shadowed);
      else this.scope.entries[namespace].delete(name.text);
    });
  }

  private removeLevelsAbove(maxRetainedLevel: number): void {
    this.stackEntries = this.stackEntries
      .toReversed()
      .flatMap((stackEntry) => {
        const { frame, level, hasGlobalNames } = stackEntry;
        if (level <= maxRetainedLevel) return stackEntry;
        if (hasGlobalNames && !frame.command.isMalformed)
          return { ...stackEntry, frame: createNamesOnlyFrame(frame), level: GLOBAL_LEVEL };
        this.removeNames(frame);
        return [];
      })
      .reverse();
  }
}
