// Generates the committed images: the extension's icon, and the screenshot of the model view for the README.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/build.ts';
import { FILES } from './specifications.ts';
import { launchBrowser, Window } from './window.ts';

async function drawIcon(): Promise<void> {
  const browser = await launchBrowser();
  const page = await browser.newPage();
  await page.setContent(readFileSync(join(ROOT, 'client/icon.svg'), 'utf8'));
  await page.locator('svg').screenshot({ path: join(ROOT, 'client/icon.png'), omitBackground: true });
  await browser.close();
}

async function drawModelView(): Promise<void> {
  const settings = {
    'workbench.activityBar.location': 'hidden',
    'breadcrumbs.enabled': false,
  };
  const window = await Window.open({ 'prices.loc': FILES['function.loc'] }, settings, { width: 1240, height: 730 });
  try {
    await window.useTheme('dark');
    await window.openFile('prices.loc');
    await window.getLens(/Show\smodel/).click();
    await window.modelView.locator('svg.plot').waitFor();
    await window.getLens('Rerun').waitFor();
    await window.page.mouse.move(0, 0);
    await window.page.locator('.part.editor').screenshot({ path: join(ROOT, 'docs/model-view.png') });
  } finally {
    await window.close();
  }
}

await drawIcon();
await drawModelView();
