// Builds DOM elements. String children become text nodes, so text from a file is never parsed as markup.
import type { Cell } from '../../server/src/ide/model-view/scene';

type Attributes = Record<string, string | number | false | undefined>;
export type Child = Node | string | false | undefined;

function populateElement<E extends Element>(element: E, attributes: Attributes, children: readonly Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  element.append(...children.filter((child) => child !== undefined && child !== false));
  return element;
}

export const createHtml = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] => populateElement(document.createElement(tag), attributes, children);

export const createSvg = (tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement =>
  populateElement(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const joinClasses = (...names: (string | false | undefined)[]): string => names.filter(Boolean).join(' ');

/** A single delegated listener on the page handles all elements that have `data-symbol`. */
const getCellAttributes = ({ symbol, changed, isFalse, isPart }: Cell): Attributes => ({
  class:
    joinClasses(symbol !== undefined && 'symbol', changed && 'changed', isFalse && 'failure', isPart && 'part') ||
    undefined,
  'data-symbol': symbol,
  role: symbol !== undefined && 'link',
  tabindex: symbol !== undefined && 0,
});

export const createHtmlCell = (cell: Cell): HTMLElement => createHtml('span', getCellAttributes(cell), cell.text);

export const createSvgCell = (cell: Cell): SVGElement => createSvg('tspan', getCellAttributes(cell), cell.text);

export const insertSeparators = (items: readonly Child[], separator = ', '): Child[] =>
  items.flatMap((item, index) => (index > 0 ? [separator, item] : [item]));

const SERIES_COLOUR_COUNT = 5;

export const getSeriesClass = (index: number): string => `series-${index % SERIES_COLOUR_COUNT}`;

/** The size of the monospaced font of the diagrams, from which text width is computed before rendering. */
const FONT_SIZE = 12;
export const estimateTextWidth = (text: string): number => [...text].length * FONT_SIZE * 0.61;

export const joinCellTexts = (cells: readonly Cell[]): string => cells.map(({ text }) => text).join(', ');

export const createCanvas = (kind: string, width: number, height: number, ...children: Child[]): SVGElement =>
  createSvg(
    'svg',
    { class: kind, width, height, viewBox: `0 0 ${width} ${height}`, role: 'group', 'aria-label': kind },
    ...children,
  );
