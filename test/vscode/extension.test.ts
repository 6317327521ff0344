// All tests share one window, because starting it takes longer than they do. Screenshots are written to ./screenshots.
import { join } from 'node:path';
import type { FrameLocator } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { FILES } from './specifications';
import { Window } from './window';

let window: Window;

beforeAll(async () => {
  window = await Window.open(FILES, { 'loclens.timeout': 600 });
});
afterAll(() => window?.close());
afterEach(({ task }) => (task.result?.state === 'fail' ? takeScreenshot(`failed ${task.name}`) : undefined));

async function takeScreenshot(name: string): Promise<void> {
  await window.page.screenshot({ path: join(import.meta.dirname, 'screenshots', `${name.replace(/\W+/g, '-')}.png`) });
}

describe('the editor', () => {
  test('shows a counter-model, invalidates it on an edit, and proves on save', async () => {
    await window.openFile('verdict.loc');
    await window.waitForStatus('counter-model');
    await window.getLens('local: f (monotone)').waitFor();
    expect(await window.getHoverText('f(b) >= 50', 'Counter-model')).toMatch(/f\(9\) = 4\d/);
    await takeScreenshot('hover');

    await window.replaceText('50;', '40;');
    await window.waitForStatus('not checked');
    await window.editor.locator('.squiggly-warning').waitFor({ state: 'detached' });
    await window.save();
    await window.waitForStatus('proved');
    await window.getLens('proved').waitFor();

    await window.replaceText('40;', '<;');
    await window.waitForStatus('1 error');
    await window.editor.locator('.squiggly-error').waitFor({ state: 'attached' });
    await window.getLens('proved').waitFor({ state: 'detached' });
  });

  test('repairs an axiom that is not local', async () => {
    await window.openFile('repair.loc');
    await window.getLens('not local').waitFor();
    expect(await window.getHoverText('i + 1', 'non-local')).toContain('violate no instance');
    await takeScreenshot('non-local');
    await window.applyQuickFix('i + 1', /meaning/);
    await window.getLens('✓ local').waitFor();
    await window.editor.locator('.squiggly-warning').waitFor({ state: 'detached' });
  });

  test('links a diagnostic to its explanation', async () => {
    await window.openFile('slip.loc');
    await window.followLink('g(1)', 'undeclared-function');
    const heading = window.modelView.getByRole('heading', { name: 'undeclared-function' });
    await expect
      .poll(() => heading.evaluate((element) => Math.abs(element.getBoundingClientRect().top)))
      .toBeLessThan(100);
    await takeScreenshot('explanation');
    await window.closeEditors();
  });

  test('shows an interpolant at its cut', async () => {
    await window.openFile('cut.loc');
    await window.editor.locator('.view-line', { hasText: /⟹\s(v\s<=\sf\(c\)|f\(c\)\s>=\sv)/ }).waitFor();
    expect(await window.getHoverText('cut :=', 'Interpolant')).toMatch(/Shared symbols: .*c/);
    await takeScreenshot('interpolant');
  });

  test('finds a constraint that turns a counter-model into a proof', async () => {
    await window.openFile('tank.loc');
    await window.waitForStatus('counter-model');
    await window.applyQuickFix('drains', 'Find the constraint');
    await window.editor.locator('.view-line', { hasText: /ruled\sout\sby/ }).waitFor();
    await window.applyQuickFix('drains', 'Add the constraint');
    await window.editor.locator('.view-line', { hasText: 'Clauses' }).waitFor();
    await window.save();
    await window.waitForStatus('proved');
    await takeScreenshot('constraint');
  });

  test('shows progress, and cancels', async () => {
    await window.openFile('endless.loc');
    await window.waitForStatus('checking');
    await window.runCommand('LocLens: Cancel Checks');
    await window.waitForStatus('not checked');
  });

  test('opens the reduction of a task', async () => {
    await window.openFile('cut.loc');
    await window.getLens('Rerun').waitFor();
    await window.runCommand('LocLens: Show Reduction');
    await window.page
      .locator('.monaco-editor[data-uri^="loclens-listing"] .view-line', { hasText: 'Instances' })
      .waitFor();
    await window.editor.locator('.view-line', { hasText: 'Interpolate' }).waitFor();
    await takeScreenshot('reduction');
  });

  test('strengthens an invariant from its lens', async () => {
    await window.openFile('tokens.loc');
    await window.getLens('violates all_given').waitFor();
    await window.getLens('Strengthen').waitFor();
    await takeScreenshot('strengthen');
    await window.getLens('Strengthen').click();
    await window.editor.locator('.view-line', { hasText: /x\s\+\sy\s\+\sz/ }).waitFor();
    await window.save();
    await window.getLens('✓ inductive').waitFor();
  });

  test('inserts the invariant that it has found', async () => {
    await window.openFile('lock.loc');
    await window.getLens('Insert the invariant').click();
    await window.editor.locator('.view-line', { hasText: 'mutex_proof' }).waitFor();
    await window.save();
    await window.getLens('✓ inductive').waitFor();
    await takeScreenshot('invariant');
  });

  test('opens the manual', async () => {
    await window.closeEditors();
    await window.runCommand('LocLens: Open the Manual');
    await window.page.locator('.quick-input-list').getByText('tutorial').click();
    await window.modelView.getByRole('heading', { name: 'from a protocol to its proof' }).waitFor();
  });

  test('lists tasks in the Testing view, and runs them from there', async () => {
    await window.openFile('testing.loc');
    await window.waitForStatus('counter-model');
    await window.runCommand('Testing: Focus on Test Explorer View');
    await window.page.getByRole('treeitem', { name: /testing\.loc/ }).click();
    const item = window.page.locator('.test-explorer .monaco-list-row', { hasText: 'bulk' });
    await item.locator('.codicon-testing-failed-icon').waitFor();
    await window.replaceText('<= 0', '>= 0');
    await item.getByText('not checked').waitFor();
    await item.locator('.codicon-testing-skipped-icon').waitFor();
    await window.runCommand('Test: Run All Tests');
    await item.locator('.codicon-testing-passed-icon').waitFor();
    await item.getByText('proved').waitFor();
    await window.getLens('proved').waitFor();
    await takeScreenshot('testing');
    await window.runCommand('View: Close Primary Side Bar');
  });
});

describe('concurrent checks', () => {
  const getRow = (name: string) => window.page.locator('.test-explorer .monaco-list-row', { hasText: name });
  const getRunningLenses = () => window.editor.locator('.codelens-decoration > *', { hasText: 'cancel' });

  async function openInTestingView(): Promise<void> {
    await window.openFile('overlap.loc');
    await window.waitForStatus('checking');
    await window.runCommand('Testing: Focus on Test Explorer View');
    const file = window.page.getByRole('treeitem', { name: /overlap\.loc/ });
    if ((await file.getAttribute('aria-expanded')) !== 'true') await file.click();
    await getRow('first').locator('.codicon-loading').waitFor();
  }

  async function runTest(name: string): Promise<void> {
    await getRow(name).hover();
    await getRow(name).getByLabel('Run Test').click();
  }

  afterEach(async () => {
    await window.runCommand('LocLens: Cancel Checks');
    if (await window.page.locator('.test-explorer').isVisible())
      await window.runCommand('View: Close Primary Side Bar');
  });

  test("a task's cancel lens cancels only that task", async () => {
    await window.openFile('overlap.loc');
    await expect.poll(() => getRunningLenses().count()).toBeGreaterThanOrEqual(2);
    await getRunningLenses().first().click();
    await window.getLens(/^Check$/).waitFor();
    await window.getLens('proved').waitFor();
    await expect.poll(() => getRunningLenses().count()).toBe(1);
    await takeScreenshot('cancel one task');
  });

  test('the stop button of the Testing view cancels a check that opening or saving started', async () => {
    await openInTestingView();
    await window.page.locator('.sidebar').getByLabel('Cancel Test Run').first().click();
    await getRow('first').getByText('not checked').waitFor();
    await getRow('second').getByText('not checked').waitFor();
    await expect.poll(() => getRunningLenses().count()).toBe(0);
  });

  test('starting a second test leaves the first one running', async () => {
    await openInTestingView();
    await window.runCommand('LocLens: Cancel Checks');
    await getRow('first').locator('.codicon-testing-skipped-icon').waitFor();
    await runTest('first');
    await getRow('first').getByText('checking').waitFor();
    await runTest('third');
    await getRow('third').locator('.codicon-testing-passed-icon').waitFor();
    await takeScreenshot('overlapping runs');
    expect(await getRow('first').getAttribute('aria-label')).toContain('Running');
  });
});

describe('the model view', () => {
  const getTexts = (view: FrameLocator, selector: string): Promise<string[]> =>
    view.locator(selector).allTextContents();

  /** Opens the model view for `file`, waits for `selector`, and takes a screenshot in each theme. */
  async function showModel(file: string, selector: string): Promise<FrameLocator> {
    await window.openFile(file);
    await window.getLens(/Show\s(model|trace)/).waitFor();
    await window.runCommand('LocLens: Show Model');
    const view = window.modelView;
    await view.locator(selector).first().waitFor();
    for (const theme of ['dark', 'light'] as const) {
      await window.useTheme(theme);
      await view.locator(`body.vscode-${theme}`).waitFor();
      await takeScreenshot(`${file} ${theme}`);
    }
    return view;
  }

  async function evaluateTerm(view: FrameLocator, term: string): Promise<string> {
    await view.getByLabel('Term to evaluate').fill(term);
    await view.getByLabel('Term to evaluate').press('Enter');
    return (await view.getByRole('status').getByText(term).innerText()).replace(/.*⟶\s*/, '');
  }

  test('plots functions, evaluates, finds another model, and invalidates it on an edit', async () => {
    const view = await showModel('function.loc', 'svg.plot');
    expect((await getTexts(view, '.legend .key')).sort()).toEqual(['cost', 'price']);
    expect(await view.locator('.plot .curve').count()).toBeGreaterThanOrEqual(2);
    expect((await getTexts(view, '.plot .point')).filter((title) => title.startsWith('price('))).toHaveLength(3);
    expect(await getTexts(view, '.plot .mark')).toEqual(['a', expect.any(String), expect.any(String)]);
    expect(await evaluateTerm(view, 'cost(7)')).toBe('3.5');

    const firstModel = await view.locator('footer pre').textContent();
    await view.getByRole('button', { name: 'Another model' }).click();
    await expect.poll(() => view.locator('footer pre').textContent()).not.toBe(firstModel);
    await window.getLens('counter-model (certified').waitFor();
    expect(await window.getHoverText('bulk :=', 'Counter-model')).not.toMatch(/partial|no certificate/i);
    await view.getByRole('button', { name: 'Copy as query' }).click();
    await view.getByText('Copied').waitFor();
    expect(await window.page.evaluate(() => navigator.clipboard.readText())).toContain(
      'Query bulk_model expect sat :=',
    );

    await view.locator('h2').getByText('price').click();
    await window.page.locator('.statusbar-item').getByText('Ln 3, Col 31 (5 selected)').waitFor();
    await window.replaceText('0 < a', '1 < a');
    await view.getByText('its model is invalid').waitFor();
    expect(await view.locator('svg').count()).toBe(0);
    await window.save();
    await view.locator('svg.plot').waitFor();
  });

  test('draws an array before and after a write', async () => {
    const view = await showModel('array.loc', 'svg.arrays');
    expect(await getTexts(view, '.arrays .row .name')).toEqual(['a', "a'"]);
    expect(await getTexts(view, '.arrays .index')).toEqual(expect.arrayContaining(['0', '1', '2', '3', '4', '5']));
    expect(await getTexts(view, '.arrays .cell.changed')).toEqual([await evaluateTerm(view, "a'(k)")]);
  });

  test('draws a list as a graph', async () => {
    const view = await showModel('list.loc', 'svg.graph');
    expect(await getTexts(view, '.graph .node .name')).toEqual(expect.arrayContaining(['head', 'mid', 'null']));
    expect(await getTexts(view, '.graph .edge')).toEqual(expect.arrayContaining(['next', 'prev']));
    expect(await getTexts(view, '.graph .field')).toContain(`key = ${await evaluateTerm(view, 'key(mid)')}`);
  });

  test('draws the heap before and after a step', async () => {
    const view = await showModel('insert.loc', 'svg.graph');
    expect(await getTexts(view, 'figcaption')).toEqual(['before', 'after']);
    expect(await getTexts(view, 'figure:last-child .edge.changed')).toContain("next'");
    await view.getByText('need not be reachable').waitFor();
  });

  test('draws an order as a Hasse diagram', async () => {
    const view = await showModel('order.loc', 'svg.hasse');
    expect(await view.locator('.hasse .node').count()).toBeGreaterThanOrEqual(3);
    expect(await view.locator('.hasse .order').count()).toBeGreaterThanOrEqual(2);
  });

  test('steps through a run', async () => {
    const view = await showModel('run.loc', '.stepper');
    await view.getByText('After step 3 of 3: fill').waitFor();
    expect(await getTexts(view, '.run td.current')).toEqual(['8', '1']);
    await view.getByLabel('Previous state').click();
    await view.getByText('After step 2 of 3: fill').waitFor();
    expect(await evaluateTerm(view, 'level')).toBe('4');
  });

  test('plots the run of an automaton over time', async () => {
    const view = await showModel('automaton.loc', '.plot .point');
    await view.getByText('Over time').waitFor();
    expect(await view.locator('.plot .point').count()).toBe(8);
  });

  test('shows a quick failure while another task is still running', async () => {
    const view = await showModel('mixed.loc', 'table');
    await window.waitForStatus('checking, 1 failed');
    await view.getByText('at i = 41').waitFor();
    expect(await window.getHoverText('i != 82', 'Counter-model')).toContain('i = 41');
    await window.runCommand('Testing: Focus on Test Explorer View');
    await window.page.getByRole('treeitem', { name: /mixed\.loc/ }).click();
    await window.page
      .locator('.test-explorer .monaco-list-row', { hasText: 'quick' })
      .locator('.codicon-testing-failed-icon')
      .waitFor();
    await takeScreenshot('one by one');
    await window.runCommand('LocLens: Cancel Checks');
    await window.runCommand('View: Close Primary Side Bar');
  });

  test('opens a counter-model while its completion runs', async () => {
    await window.openFile('completion.loc');
    await window.getLens(/Show\smodel/).click();
    await window.modelView.getByText('search for a total model has not finished').waitFor();
    await takeScreenshot('pending completion');
    await window.runCommand('LocLens: Cancel Checks');
  });

  test('has one value for an irrational number', async () => {
    const view = await showModel('irrational.loc', 'svg.plot');
    const value = await evaluateTerm(view, 'f(x)');
    expect(value).toMatch(/≈ 2\.41421$/);
    expect(await getTexts(view, '.plot .value')).toContain('≈ 2.41421');
    expect(await getTexts(view, 'details td')).toContain(value);
    expect(await evaluateTerm(view, '(f(x) - 1) * x')).toBe('2');
  });

  test('draws a relation under its own name, and keeps the truth value of a long claim visible', async () => {
    const view = await showModel('relation.loc', 'svg.graph');
    const panel = view.locator('section', { has: view.locator('svg.graph') });
    expect(await panel.locator('h2').allTextContents()).toEqual(['link']);
    expect(await panel.locator('figure:first-child .edge.removed').count()).toBe(1);
    expect(await panel.locator('tbody tr').count()).toBe(await panel.locator('figure:first-child .edge').count());
    expect(await view.locator('section', { hasText: /^seen/ }).innerText()).toMatch(/^seen\s+Empty$/);
    const isVisible = (cell: Element): boolean =>
      cell.getBoundingClientRect().right <= document.documentElement.clientWidth;
    expect(await view.locator('td .failure').evaluate(isVisible)).toBe(true);
  });

  test('shows names as text only', async () => {
    const view = await showModel('names.smt2', 'svg.plot');
    expect(await getTexts(view, 'h2')).toContain('<img src=x onerror=alert(1)>');
    expect(await getTexts(view, '.plot .mark')).toEqual(['__proto__']);
    expect(await view.locator('img').count()).toBe(0);
  });
});

test('the walkthrough opens the tour, which is checked in an unsaved buffer', async () => {
  await window.closeEditors();
  await window.runCommand('Welcome: Open Walkthrough...');
  await window.page.locator('.quick-input-list').getByText('Get Started with LocLens').click();
  await window.page.getByRole('button', { name: 'Open the Tour' }).click();
  await window.waitForStatus('1 of 3 failed');
  await window.getLens('not local').waitFor();
  await window.getLens('counter-model').waitFor();
  await takeScreenshot('tour');

  const getStep = (title: string) => window.page.locator('.getting-started-step', { hasText: title });
  const isDone = async (title: string): Promise<boolean> => (await getStep(title).locator('.complete').count()) > 0;
  await getStep('Go further').click();
  expect([await isDone('Check a specification'), await isDone('Go further')]).toEqual([true, false]);
  await window.getLens(/Show\smodel/).click();
  await window.page
    .frameLocator('iframe.webview')
    .last()
    .frameLocator('#active-frame')
    .locator('.plot .point')
    .first()
    .waitFor();
  await window.getLens('Checking').waitFor({ state: 'detached' });
  await takeScreenshot('tour model');
  await expect.poll(() => isDone('Read a counter-model')).toBe(true);
  expect(await isDone('Repair an axiom')).toBe(false);
});

test('no request went to an external host', () => {
  // Webviews load their files from a virtual host name, which a service worker serves.
  expect([...window.hosts].filter((host) => host !== '' && !host.endsWith('.vscode-resource.vscode-cdn.net'))).toEqual([
    '127.0.0.1',
  ]);
});
