// Splits streamed input into commands, so that each command can be answered before the next one arrives.

export class CommandStream {
  private pending = '';
  private depth = 0;
  /** Matches the end of the current comment, string literal or quoted symbol. */
  private terminator: RegExp | undefined;

  /** Returns the commands that `text` completes, each with its preceding comments and white space. */
  consumeText(text: string): string[] {
    const commands: string[] = [];
    let start = 0;
    for (let index = 0; index < text.length; index++) {
      const character = text[index];
      if (this.terminator) this.terminator = this.terminator.test(character) ? undefined : this.terminator;
      else if (character === '(') this.depth++;
      else if (character !== ')')
        this.terminator = character === ';' ? /[\r\n]/ : character === '"' ? /"/ : character === '|' ? /\|/ : undefined;
      else if ((this.depth = Math.max(0, this.depth - 1)) === 0) {
        commands.push(this.pending + text.slice(start, (start = index + 1)));
        this.pending = '';
      }
    }
    this.pending += text.slice(start);
    return commands;
  }

  /** The text after the last complete command. */
  get remainingText(): string {
    return this.pending;
  }
}
