import type { Cell, Panel, Picture, Table } from '../../server/src/ide/model-view/scene';
import { drawArrays } from './arrays';
import { joinClasses, createHtml, createHtmlCell, insertSeparators } from './dom';
import { drawGraph } from './graph';
import { drawPlot } from './plot';

const MAX_PLOT_WIDTH = 680;

function drawPicture(picture: Picture, width: number): Element {
  if (picture.kind === 'plot') return drawPlot(picture, Math.min(width, MAX_PLOT_WIDTH));
  return picture.kind === 'arrays' ? drawArrays(picture) : drawGraph(picture, width);
}

/** Draws a table and highlights the column at index `currentColumn`. */
export function drawTable({ head, rows, omitted }: Table, currentColumn?: number): HTMLElement {
  const createRow = (tag: 'th' | 'td', cells: readonly Cell[]): HTMLElement =>
    createHtml(
      'tr',
      {},
      ...cells.map((cell, column) =>
        createHtml(
          cell.isHeading ? 'th' : tag,
          { class: joinClasses(column === currentColumn && 'current', cell.wraps && 'wraps') },
          createHtmlCell(cell),
        ),
      ),
    );
  return createHtml(
    'div',
    { class: 'scrolling' },
    createHtml(
      'table',
      {},
      createHtml('thead', {}, createRow('th', head)),
      createHtml('tbody', {}, ...rows.map((cells) => createRow('td', cells))),
    ),
    omitted > 0 && createHtml('p', { class: 'note' }, `… and ${omitted} more`),
  );
}

export function drawPanel({ title, picture, table, definitions = [] }: Panel, width: number): HTMLElement {
  const hasSymbolTitle = title.some(({ symbol }) => symbol !== undefined);
  const values = [
    table.rows.length > 0 ? drawTable(table) : definitions.length === 0 && createHtml('p', { class: 'note' }, 'Empty'),
    ...definitions.map((text) => createHtml('pre', {}, text)),
  ];
  const summary = definitions.length > 0 ? 'Table and definition' : 'Table';
  return createHtml(
    'section',
    { class: joinClasses(picture && 'wide') },
    createHtml('h2', { class: joinClasses(hasSymbolTitle && 'code') }, ...insertSeparators(title.map(createHtmlCell))),
    picture && createHtml('div', { class: 'scrolling' }, drawPicture(picture, width)),
    ...(picture ? [createHtml('details', {}, createHtml('summary', {}, summary), ...values)] : values),
  );
}
