// Chooses a visualization for each symbol of a model from its signature.
import type { TaskModel } from '../../api/results/task-models';
import { findInterpretation, formatModelValue } from '../../api/results/values';
import type { Print, Snapshot } from '../../api/snapshot';
import { areArraysEqual } from '../../base/collections';
import { computeCoveringPairs, type Model, type Universe } from '../../logic/model';
import { BOOL, INT, isAbstract, isEnumeration, isNumeric, isOrdered, isPointer, REAL } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { apply, eq } from '../../logic/term';
import { buildArrays } from './arrays';
import { type Family, type Member, createNameCell, evaluateMember } from './families';
import { buildHasseDiagram, isLinkFunction, buildPointerGraph, buildRelationGraph } from './graph';
import { createNamedValues } from './named-values';
import { buildPlot } from './plot';
import type { Panel, Picture } from './scene';
import { buildConstantsTable, buildFunctionTable, createTextCells, buildRelationTable, createTable } from './tables';

/** Up to this many functions share one panel, for comparison. With more, each family gets its own. */
const MAX_FUNCTIONS_PER_PANEL = 4;

type Shape = 'constant' | 'plot' | 'array' | 'field' | 'relation' | 'table';

function classifySymbol({ domain, range }: FunctionSymbol): Shape {
  if (domain.length === 0) return 'constant';
  if (domain.length > 1) return range === BOOL ? 'relation' : 'table';
  if (domain[0] === INT) return 'array';
  if (domain[0] === REAL) return isNumeric(range) ? 'plot' : 'table';
  return isAbstract(domain[0]) ? 'field' : 'table';
}

const mergeSmallFamilies = (families: readonly Family[]): readonly Family[] =>
  families.length > 0 && families.flat().length <= MAX_FUNCTIONS_PER_PANEL ? [families.flat()] : families;

function buildFunctionPanel(members: readonly Member[], print: Print, picture?: Picture): Panel {
  const symbols = new Map(members.map((member) => [member.symbol, findInterpretation(member.model, member.symbol)]));
  return {
    title: [...symbols.keys()].map((symbol) => createNameCell(symbol)),
    picture,
    table: buildFunctionTable(members, print),
    definitions: [...symbols.values()].flatMap((interpretation) =>
      interpretation?.definition
        ? print(eq(apply(interpretation.symbol, interpretation.definition.parameters), interpretation.definition.body))
        : [],
    ),
  };
}

function buildOrderPanel(universe: Universe, families: readonly Family[], print: Print): Panel {
  return {
    title: createTextCells(`Order of ${universe.sort.name}`),
    picture: buildHasseDiagram(universe, families, print),
    table: createTable(createTextCells('element', 'is directly below'), computeCoveringPairs(universe), (pair) =>
      createTextCells(...pair.map((element) => formatModelValue(element, print))),
    ),
  };
}

/**
 * Returns one panel for each sort. Its table has a column for each field, or lists the tuples if the only field is a
 * relation. The first sort with a link function gets the graph of all sorts.
 */
function buildFieldPanels(model: Model, families: readonly Family[], fields: readonly Family[], print: Print): Panel[] {
  const unordered = model.universes.filter(({ sort }) => !isOrdered(sort) && !isEnumeration(sort));
  const pointers = unordered.filter(({ sort }) => isPointer(sort));
  const graphUniverses = pointers.length > 0 ? pointers : unordered;
  const bySort = [...Map.groupBy(fields.flat(), ({ symbol }) => symbol.domain[0]).values()];
  const linked = bySort.find((members) => members.some(({ symbol }) => isLinkFunction(graphUniverses, symbol)));
  const isOneRelation = (members: readonly Member[]): boolean =>
    members[0].symbol.range === BOOL && fields.some((family) => areArraysEqual(family, members));
  return bySort.map((members) => ({
    ...buildFunctionPanel(
      members,
      print,
      members === linked ? buildPointerGraph(graphUniverses, families, print) : undefined,
    ),
    ...(isOneRelation(members) && { table: buildRelationTable(members, print) }),
  }));
}

/** Returns false if the value of the constant is an element named after it, which would display as `a = a`. */
function isInformative([constant]: Family): boolean {
  const value = evaluateMember(constant);
  return value?.op !== 'element' || value.name !== constant.symbol.name;
}

const ROLES = ['State', 'Inputs', 'Constants'] as const;

function getRole({ specification: { system } }: Snapshot, family: Family): (typeof ROLES)[number] {
  const [{ symbol }] = family;
  if (family.length > 1 || system?.state.includes(symbol)) return 'State';
  return system?.steps.some(({ inputs }) => inputs.includes(symbol)) ? 'Inputs' : 'Constants';
}

/** Builds the panels of a model. The tables of constants omit `excludedConstants`. */
export function buildPanels(
  snapshot: Snapshot,
  taskModel: TaskModel,
  families: readonly Family[],
  excludedConstants: readonly FunctionSymbol[],
): Panel[] {
  const [{ print }, { model }] = [snapshot, taskModel];
  const byShape = Map.groupBy(families, ([{ symbol }]) => classifySymbol(symbol));
  const getFamilies = (shape: Shape): Family[] => byShape.get(shape) ?? [];
  const [realNames, integerNames] = [REAL, INT].map((sort) => createNamedValues(snapshot, taskModel, families, sort));
  const constants = getFamilies('constant').filter(([{ symbol }]) => !excludedConstants.includes(symbol));
  const roles = Map.groupBy(
    constants.filter((family) => family.length > 1 || isInformative(family)),
    (family) => getRole(snapshot, family),
  );
  return [
    ...mergeSmallFamilies(getFamilies('plot')).map((members) =>
      buildFunctionPanel(members, print, buildPlot(members, realNames, print)),
    ),
    ...mergeSmallFamilies(getFamilies('array')).map((members) =>
      buildFunctionPanel(members, print, buildArrays(members, integerNames, print)),
    ),
    ...model.universes.filter(({ below }) => below).map((universe) => buildOrderPanel(universe, families, print)),
    ...buildFieldPanels(model, families, getFamilies('field'), print),
    ...getFamilies('relation').map((members) => ({
      ...buildFunctionPanel(members, print, buildRelationGraph(members, families, print)),
      table: buildRelationTable(members, print),
    })),
    ...getFamilies('table').map((members) => buildFunctionPanel(members, print)),
    ...ROLES.flatMap((role) =>
      roles.has(role) ? { title: createTextCells(role), table: buildConstantsTable(roles.get(role) ?? [], print) } : [],
    ),
  ];
}
