// The entry point of the model view's webview.
import type { Scene } from '../../server/src/ide/model-view/scene';
import type { MessageFromView, MessageToView } from '../src/view-messages';
import { joinClasses, createHtml, type Child } from './dom';
import { drawPanel, drawTable } from './panels';

declare function acquireVsCodeApi(): { postMessage(message: MessageFromView): void };

const host = acquireVsCodeApi();

let displayedMessage: Exclude<MessageToView, { type: 'reply' }> | undefined;
let frameIndex = 0;

function createButton(
  label: string,
  onClick: () => void,
  attributes: Parameters<typeof createHtml>[1] = {},
): HTMLButtonElement {
  const element = createHtml('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', onClick);
  return element;
}

// These elements persist across redraws, which preserves the typed text and the focus.
const header = createHtml('header');
const termInput = createHtml('input', {
  type: 'text',
  placeholder: 'Evaluate a term or a formula',
  'aria-label': 'Term to evaluate',
  spellcheck: 'false',
});
const anotherModelButton = createButton('Another model', () => {
  showReply('Searching…');
  host.postMessage({ type: 'another' });
});
const copyButton = createButton('Copy as query', () => host.postMessage({ type: 'copy', frame: frameIndex }));
const toolbar = createHtml('div', { class: 'tools' }, termInput, anotherModelButton, copyButton);
const replyElement = createHtml('p', { role: 'status' });
const content = createHtml('main');

function showReply(text: string, isProblem = false): void {
  replyElement.className = joinClasses('reply', isProblem && 'problem');
  replyElement.textContent = text;
}

function createTaskSelector(task: string, tasks: readonly string[]): HTMLElement {
  const names = tasks.includes(task) ? tasks : [task, ...tasks];
  if (names.length === 1) return createHtml('span', { class: 'code' }, task);
  const select = createHtml(
    'select',
    { 'aria-label': 'Task' },
    ...names.map((name) => createHtml('option', { selected: name === task && '' }, name)),
  );
  select.addEventListener('change', () => host.postMessage({ type: 'choose', task: names[select.selectedIndex] }));
  return select;
}

function createStepper({ frames, run }: Scene): Child {
  if (!run) return false;
  const createStepButton = (label: string, targetIndex: number): HTMLElement => {
    const goToFrame = (): void => {
      frameIndex = targetIndex;
      showReply('');
      drawPage();
      content.querySelector<HTMLElement>(`[aria-label="${label}"]`)?.focus();
    };
    return createButton(targetIndex < frameIndex ? '◀' : '▶', goToFrame, {
      'aria-label': label,
      disabled: (targetIndex < 0 || targetIndex >= frames.length) && '',
    });
  };
  const { step: name } = frames[frameIndex];
  const stateLabel = name === undefined ? 'Initial state' : `After step ${frameIndex} of ${frames.length - 1}: ${name}`;
  return createHtml(
    'section',
    { class: 'wide run' },
    createHtml(
      'div',
      { class: 'stepper' },
      createStepButton('Previous state', frameIndex - 1),
      createStepButton('Next state', frameIndex + 1),
      createHtml('strong', {}, stateLabel),
    ),
    run.rows.length > 0 && drawTable(run, frameIndex + 1),
  );
}

function drawScene(scene: Scene): Child[] {
  const { panels, text } = scene.frames[frameIndex];
  return [
    createStepper(scene),
    ...panels.map((panel) => drawPanel(panel, content.clientWidth)),
    createHtml(
      'footer',
      {},
      createHtml('details', {}, createHtml('summary', {}, 'As clauses'), createHtml('pre', {}, text.join('\n'))),
      ...scene.notes.map((note) => createHtml('p', { class: 'note' }, note)),
    ),
  ];
}

function drawPage(): void {
  if (!displayedMessage) return;
  const scene = displayedMessage.type === 'scene' ? displayedMessage.scene : undefined;
  const { task, tasks } = displayedMessage.type === 'scene' ? displayedMessage.scene : displayedMessage;
  const heading = createHtml('span', { class: joinClasses(scene?.isFailure && 'failure') }, scene?.heading ?? 'Model');
  header.replaceChildren(createHtml('h1', {}, heading, ' of ', createTaskSelector(task, tasks)));
  toolbar.hidden = !scene;
  anotherModelButton.hidden = scene?.run !== undefined;

  const openStates = [...content.querySelectorAll('details')].map(({ open }) => open);
  const children =
    displayedMessage.type === 'scene'
      ? drawScene(displayedMessage.scene)
      : [
          createHtml('p', { class: 'note' }, displayedMessage.reason),
          displayedMessage.canCheck && createButton('Check', () => host.postMessage({ type: 'check' })),
        ];
  content.replaceChildren(...children.filter((child) => child instanceof Node));
  content.querySelectorAll('details').forEach((details, index) => (details.open = openStates[index] ?? false));
}

function handleMessage(message: MessageToView): void {
  if (message.type === 'reply') return showReply(message.text, message.isProblem);
  if (JSON.stringify(message) === JSON.stringify(displayedMessage)) return;
  displayedMessage = message;
  // A trace opens at its last state, which violates the property.
  frameIndex = message.type === 'scene' ? message.scene.frames.length - 1 : 0;
  showReply('');
  drawPage();
  if (message.type === 'scene') requestEvaluation();
}

function requestEvaluation(): void {
  if (termInput.value.trim() !== '')
    host.postMessage({ type: 'evaluate', term: termInput.value.trim(), frame: frameIndex });
}

function revealSymbol({ target }: Event): void {
  const symbol = target instanceof Element ? target.closest('[data-symbol]')?.getAttribute('data-symbol') : undefined;
  if (symbol) host.postMessage({ type: 'reveal', symbol });
}

termInput.addEventListener('keydown', ({ key }) => key === 'Enter' && requestEvaluation());
content.addEventListener('click', revealSymbol);
content.addEventListener('keydown', (event) => event.key === 'Enter' && revealSymbol(event));
window.addEventListener('message', ({ data }: MessageEvent<MessageToView>) => handleMessage(data));
window.addEventListener('resize', drawPage);
toolbar.hidden = true;
document.body.append(header, toolbar, replyElement, content);
host.postMessage({ type: 'ready' });
