// Drives a VS Code window through the keyboard and mouse. Each step waits for a condition, never for a fixed time.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type FrameLocator, type Locator, type Page } from 'playwright-core';
import { type CodeServer, startCodeServer } from './code-server.ts';

const TIMEOUT_MS = 120_000;
const INITIAL_ATTEMPT_TIMEOUT_MS = 4000;

export function launchBrowser(): Promise<Browser> {
  const candidatePaths = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((directory) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(directory, name)));
  const executablePath = process.env.CHROMIUM ?? candidatePaths.find(existsSync);
  if (!executablePath) throw new Error('Install Chromium, or set the environment variable CHROMIUM to its path.');
  const offlineFlags = [
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  return chromium.launch({ executablePath, args: ['--disable-gpu', ...offlineFlags] });
}

/**
 * Retries `attempt` with a growing timeout until `TIMEOUT_MS` has passed, because a menu or a hover closes when the
 * editor redraws.
 */
async function retryUntilTimeout<T>(attempt: (options: { timeout: number }) => Promise<T>): Promise<T> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (let timeout = INITIAL_ATTEMPT_TIMEOUT_MS; ; timeout *= 1.5) {
    try {
      return await attempt({ timeout });
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

const normalizeWhitespace = (text: string): string => text.replace(/\s+/g, ' ').trim();

export class Window {
  /** The host names of all requests that the page has made. */
  readonly hosts = new Set<string>();
  readonly page: Page;
  private readonly server: CodeServer;
  private readonly browser: Browser;

  private constructor(server: CodeServer, browser: Browser, page: Page) {
    this.server = server;
    this.browser = browser;
    this.page = page;
    page.setDefaultTimeout(TIMEOUT_MS);
    page.on('request', (request) => this.hosts.add(new URL(request.url()).hostname));
  }

  static async open(
    files: Record<string, string>,
    settings: object = {},
    size = { width: 1400, height: 800 },
  ): Promise<Window> {
    const server = await startCodeServer(files, settings);
    let browser: Browser | undefined;
    try {
      browser = await launchBrowser();
      const page = await browser.newPage({
        viewport: size,
        colorScheme: 'light',
        permissions: ['clipboard-read', 'clipboard-write'],
      });
      const window = new Window(server, browser, page);
      await page.goto(server.url);
      await page.getByRole('treeitem', { name: Object.keys(files)[0] }).waitFor();
      await window.runCommand('View: Close Primary Side Bar');
      return window;
    } catch (error) {
      await browser?.close();
      await server.stop();
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.browser.close();
    await this.server.stop();
  }

  get editor(): Locator {
    return this.page.locator('.editor-instance .monaco-editor').first();
  }

  get modelView(): FrameLocator {
    return this.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  }

  private selectQuickPick(query: string, label: string): Promise<void> {
    const { page } = this;
    return retryUntilTimeout(async (options) => {
      await page.locator('.statusbar').focus(options);
      await page.keyboard.press('F1');
      await page.locator('.quick-input-box input').fill(query, options);
      await page.locator('.quick-input-list .label-name').getByText(label, { exact: true }).first().click(options);
    });
  }

  runCommand(title: string): Promise<void> {
    return this.selectQuickPick(`>${title}`, title);
  }

  /** Closes all editors and opens the file `name`. */
  async openFile(name: string): Promise<void> {
    await this.closeEditors();
    await this.selectQuickPick(name, name);
    await this.page.locator(`.editor-instance .monaco-editor[data-uri$="/${name}"]`).waitFor();
  }

  async closeEditors(): Promise<void> {
    await this.runCommand('File: Save All Files');
    await this.runCommand('View: Close All Editors');
    await this.page.locator('.tabs-container .tab').first().waitFor({ state: 'detached' });
  }

  /** Waits until the LocLens status bar item shows `text`. */
  waitForStatus(text: string): Promise<void> {
    return this.page.locator('.statusbar-item').getByText(`LocLens: ${text}`).waitFor();
  }

  getLens(title: string | RegExp): Locator {
    return this.editor.locator('.codelens-decoration > *').filter({ hasText: title }).first();
  }

  /** Returns the centre of the first character of the last visible occurrence of `text`. */
  private async getTextCoordinates(text: string): Promise<{ x: number; y: number }> {
    const line = this.editor.locator('.view-line').filter({ hasText: text }).last();
    const lineText = (await line.textContent())!.replaceAll('\u00a0', ' ');
    return line.evaluate(getCharacterCentre, lineText.lastIndexOf(text));
  }

  async moveCursorTo(text: string): Promise<void> {
    const { x, y } = await this.getTextCoordinates(text);
    await this.page.mouse.click(x - 2, y);
  }

  /** Replaces the last visible occurrence of `text` by typing `replacement`. */
  async replaceText(text: string, replacement: string): Promise<void> {
    const { keyboard } = this.page;
    await this.moveCursorTo(text);
    for (let remainingCount = text.length; remainingCount > 0; remainingCount--) await keyboard.press('Delete');
    await keyboard.type(replacement);
  }

  save(): Promise<void> {
    return this.page.keyboard.press('Control+s');
  }

  private async hoverOver(text: string): Promise<Locator> {
    const { x, y } = await this.getTextCoordinates(text);
    await this.page.mouse.move(0, 0);
    await this.page.mouse.move(x, y, { steps: 3 });
    return this.page.locator('.monaco-hover:visible');
  }

  /** Hovers over `text`, and returns the text of the hover once it contains `expected`. */
  getHoverText(text: string, expected: string): Promise<string> {
    return retryUntilTimeout(async (options) =>
      normalizeWhitespace(await (await this.hoverOver(text)).filter({ hasText: expected }).first().innerText(options)),
    );
  }

  followLink(text: string, link: string): Promise<void> {
    return retryUntilTimeout(async (options) =>
      (await this.hoverOver(text)).locator('a', { hasText: link }).click(options),
    );
  }

  applyQuickFix(text: string, title: string | RegExp): Promise<void> {
    const { page } = this;
    return retryUntilTimeout(async (options) => {
      await page.keyboard.press('Escape');
      await this.moveCursorTo(text);
      await page.keyboard.press('Control+.');
      const row = page.locator('.action-widget .monaco-list-row.action', { hasText: title }).first();
      // The menu ignores the mouse until it has moved.
      await row.hover({ ...options, force: true });
      await page.mouse.move(0, 0);
      await row.click(options);
    });
  }

  async useTheme(colorScheme: 'light' | 'dark'): Promise<void> {
    await this.page.emulateMedia({ colorScheme });
    await this.page.locator(`.monaco-workbench.${colorScheme === 'dark' ? 'vs-dark' : 'vs'}`).waitFor();
  }
}

/** Returns the centre of the character at `index` in `line`. This function runs in the page. */
function getCharacterCentre(line: Element, index: number): { x: number; y: number } {
  const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
  let [node, offset] = [walker.nextNode() as Text, index];
  for (; offset >= node.length; node = walker.nextNode() as Text) offset -= node.length;
  const range = document.createRange();
  range.setStart(node, offset);
  range.setEnd(node, offset + 1);
  const { x, y, width, height } = range.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}
