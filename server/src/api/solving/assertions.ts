// The assertion state of an interactive session. A command with an error does not modify it.

import type { Check } from '../../languages/smtlib/checks';
import { ARRAY_VALUES_FEATURE } from '../../languages/smtlib/failures';
import { ScriptInterpreter } from '../../languages/smtlib/script';
import { AssertionStack } from '../../languages/smtlib/stack';
import { getHeadSymbol, type Command } from '../../languages/smtlib/syntax/expression';
import { isError, type Diagnostic } from '../../languages/text/diagnostic';

export class AssertionState {
  private script = new ScriptInterpreter(false);
  private hasArrayValues = false;
  private accepted: { readonly command: Command; readonly offset: number }[] = [];

  get stack(): AssertionStack {
    return this.script.stack;
  }

  get lastCheck(): Check | undefined {
    return this.script.checks.at(-1);
  }

  /** Executes `command`. Returns its first error, or else its `ignored-command` warning, or `undefined`. */
  executeCommand(command: Command, offset: number): Diagnostic | undefined {
    if (getHeadSymbol(command) === 'reset') return void this.replayCommands([], false);
    const diagnostics = this.script.executeAtomically(command, offset);
    if (!this.hasArrayValues && this.script.collector.reportedFeatures.has(ARRAY_VALUES_FEATURE)) {
      this.replayCommands(this.accepted, true);
      return this.executeCommand(command, offset);
    }
    const error = diagnostics.find(isError);
    if (!error) this.accepted.push({ command, offset });
    return error ?? diagnostics.find(({ code }) => code === 'ignored-command');
  }

  private replayCommands(commands: AssertionState['accepted'], hasArrayValues: boolean): void {
    [this.script, this.accepted, this.hasArrayValues] = [
      new ScriptInterpreter(hasArrayValues),
      commands,
      hasArrayValues,
    ];
    for (const { command, offset } of commands) this.script.executeCommand(command, offset);
  }
}
