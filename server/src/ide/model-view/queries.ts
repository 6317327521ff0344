// Operations on a displayed model: evaluating a term, and exporting the model as a query.
import type { TaskState } from '../../api/analysis/file-analysis';
import { getModelClauses } from '../../api/results';
import { getHeaderName } from '../../api/results/outcome';
import type { Snapshot } from '../../api/snapshot';
import { generatePairs, unique } from '../../base/collections';
import { readTerm } from '../../languages/source';
import { createModelEvaluator } from '../../logic/evaluate';
import type { Model, Universe } from '../../logic/model';
import { isEnumeration, isOrdered } from '../../logic/sort';
import { createFunctionSymbol, NameGenerator } from '../../logic/symbol';
import { apply, eq, le, not, type Term } from '../../logic/term';
import { createRewriter } from '../../logic/traverse';
import { formatQuery } from '../query-text';
import { formatCellValue } from './families';

type Reply = { readonly text: string } | { readonly problem: string };

const NO_MODEL = { problem: 'this task has no model now' };

const getFrameModel = ({ result }: TaskState, frameIndex: number): Model | undefined =>
  result?.trace ? result.trace.at(frameIndex)?.model : result?.model;

/** Maps the names that the model introduces and the specification lacks to their terms. */
function collectModelNames({ universes, interpretations }: Model, { specification }: Snapshot): Map<string, Term> {
  const named = [
    ...universes.flatMap(({ elements }) => elements.map((element) => [element.name, element] as const)),
    ...interpretations.flatMap(({ symbol }) =>
      symbol.domain.length === 0 ? [[symbol.name, apply(symbol)] as const] : [],
    ),
  ];
  return new Map<string, Term>(named.filter(([name]) => !specification.symbols.has(name)));
}

export function evaluateText(snapshot: Snapshot, state: TaskState, frameIndex: number, text: string): Reply {
  const model = getFrameModel(state, frameIndex);
  if (!model) return NO_MODEL;
  const parseResult = readTerm(snapshot.specification, text, collectModelNames(model, snapshot));
  if ('error' in parseResult) return { problem: parseResult.error };
  const value = createModelEvaluator(model)(parseResult.term);
  if (value) return { text: formatCellValue(value, snapshot.print) };
  return {
    problem: parseResult.term.quantified
      ? 'a quantifier can be evaluated only over the finite sorts of a total model'
      : 'the model does not specify this value',
  };
}

/**
 * Returns clauses that keep the elements distinct, and incomparable where they are in the model. In a query they are
 * constants, which are otherwise unconstrained.
 */
function createDistinctnessClauses({ sort, elements, below }: Universe): Term[] {
  return [...generatePairs([...elements.keys()])].flatMap(([i, j]) => {
    if (isEnumeration(sort)) return [];
    if (!below || !isOrdered(sort)) return not(eq(elements[i], elements[j]));
    const isUnordered = !below[i][j] && !below[j][i];
    return isUnordered ? [not(le(elements[i], elements[j])), not(le(elements[j], elements[i]))] : [];
  });
}

/**
 * Returns a function that gives the inputs of steps fresh names, because a task that mentions an input would make it a
 * fixed symbol.
 */
function createInputRenamer({ specification: { system, symbols } }: Snapshot, model: Model): (clause: Term) => Term {
  const names = new NameGenerator([...symbols.keys(), ...model.interpretations.map(({ symbol }) => symbol.name)]);
  const inputs = unique(system?.steps.flatMap((step) => step.inputs) ?? []);
  const fresh = new Map(
    inputs.map(({ name, range }) => [name, apply(createFunctionSymbol(names.generateName(name), [], range))]),
  );
  return createRewriter(
    (term) => fresh.get(term.op === 'apply' ? term.symbol.name : term.op === 'element' ? term.name : '') ?? term,
  );
}

export function formatModelAsQuery(snapshot: Snapshot, state: TaskState, frameIndex: number): Reply {
  const model = getFrameModel(state, frameIndex);
  if (!model) return NO_MODEL;
  const clauses = [...getModelClauses(model), ...model.universes.flatMap(createDistinctnessClauses)].map(
    createInputRenamer(snapshot, model),
  );
  const expected = state.result?.verdict === 'sat' ? 'sat' : undefined;
  return { text: `${formatQuery(snapshot, `${getHeaderName(state.task)}_model`, clauses, expected).join('\n')}\n` };
}
