import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Connection } from 'vscode-languageserver';

const MAX_NAME_LENGTH = 80;

/**
 * Shows long texts in the editor. Standard LSP can open only files, so each text is written to a private temporary
 * directory.
 */
export class Listings {
  private tempDirectory?: string;

  constructor(
    private readonly connection: Connection,
    private readonly canOpen: boolean,
  ) {}

  /** Writes `text` to a file and opens it. Returns a message with the path if the editor cannot open it. */
  async show(title: string, text: string): Promise<string | undefined> {
    this.tempDirectory ??= mkdtempSync(join(tmpdir(), 'loclens-'));
    const path = join(this.tempDirectory, `${title.replace(/[^\p{L}\p{N}_]/gu, '-').slice(0, MAX_NAME_LENGTH)}.txt`);
    writeFileSync(path, text);
    const request = { uri: pathToFileURL(path).href, takeFocus: true };
    const isOpened = this.canOpen && (await this.connection.window.showDocument(request)).success;
    return isOpened ? undefined : `The ${title} is in ${path}`;
  }

  dispose(): void {
    if (this.tempDirectory) rmSync(this.tempDirectory, { recursive: true, force: true });
  }
}
