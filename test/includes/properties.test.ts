// Splitting a specification into files changes no verdict and no diagnostic.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { SourceFile } from '../../server/src/languages/source';
import { hasErrors, createTaskProblem, type Specification } from '../../server/src/languages/specification';
import { getTextInSpan, type FileSpan } from '../../server/src/languages/text/span';
import { FunctionSymbol } from '../../server/src/logic/symbol';
import { EXAMPLES } from '../languages/example-files';
import { initializeAnalyses } from '../support/engine';
import { scaleRunCount } from '../support/runs';
import { sampleSpecifications } from '../support/specifications';
import { getVerdicts, readRoot, ROOT_NAME, type Files } from './memory-files';

await initializeAnalyses();

const SEED = 24;

/** Matches the sections that are tasks or belong to tasks. They stay in the root file. */
const TASK_PATTERN =
  /^(Query|Prove|Interpolate|Constrain|Project|Ground_Formulas|Invariant|Safe|Template|Precondition|Eliminate|Entails|Express)\b/;

/** Each of these sections causes an error or a warning in at least one kind of system. */
const INVALID_SECTIONS = [
  'Axiom positive := x >= 0;',
  'Parameters := {x}',
  "Step first := x' = 0;",
  "Step stray := z' = 0;",
  "Init := x' = 0;",
  'Axiom misspelt := limt > 0;',
  'Axiom mistyped := limit & x;',
  'Define cyclic := cyclic + 1;',
  'Sorts := {node, node}',
  'Constants := {(limit, real)}',
  'Axiom unbound := g(i) > 0;',
  'Axiom unclosed := (limit > 0;',
  'Axiom lower := (forall k). k <= k;',
  'Axiom fraction := limit > 0.5;',
  'Query input := amount > 0;',
  "Step partial := h'(0) = 1;",
  'Switch jump from on to off := TRUE;',
];

const smallInteger = fc.integer({ min: 0, max: 3 });

const discreteSystem = fc
  .record({
    isStrict: fc.boolean(),
    isReal: fc.boolean(),
    values: fc.array(smallInteger, { minLength: 4, maxLength: 4 }),
  })
  .map(({ isStrict, isReal, values: [start, increment, bound, target] }) => {
    const sort = isReal ? 'real' : 'int';
    return [
      ...(isStrict
        ? [`Fixed := {limit: ${sort}}`, `State := {x: ${sort}}`, `State := {y: ${sort}}`]
        : [`Default_sort := ${sort};`, 'State := {x}', 'State := {y}', 'Parameters := {limit}']),
      `Axiom bounded := 0 <= limit <= ${bound};`,
      'Define gap := y - x;',
      `Init := x = ${start};`,
      'Init := y = 0;',
      `Step first := x < limit; x' := x + ${increment};`,
      `Step second${isStrict ? `(amount: ${sort})` : ''} := 0 < amount < 2; y' := y + amount;`,
      `Invariant low := x <= ${start + target};`,
      `Safe near within 3 := gap <= ${target};`,
      `Prove small := limit < ${target};`,
    ];
  });

const hybridSystem = fc
  .tuple(smallInteger, smallInteger)
  .map(([bound, target]) => [
    'State := {x: real}',
    'Fixed := {limit: real}',
    `Axiom bounded := limit = ${bound};`,
    'Mode on := rate(x) = 1; x <= limit;',
    'Mode off := rate(x) = 0;',
    'Switch first from off to on := x >= 0;',
    'Init := mode = off; x = 0;',
    `Safe near within 2 := x <= ${target};`,
  ]);

const system = fc
  .tuple(
    fc.oneof(discreteSystem, discreteSystem, hybridSystem),
    fc.oneof(fc.constant([]), fc.subarray(INVALID_SECTIONS, { maxLength: 2 })),
  )
  .chain(([valid, invalid]) =>
    fc.shuffledSubarray([...valid, ...invalid], { minLength: valid.length + invalid.length }),
  );

function getSections(text: string): string[] {
  const source = new SourceFile('loc', text);
  const starts = source.getOutline().sections.map(({ span }) => span.start);
  source.dispose();
  return starts.map((start, index) => text.slice(start, starts.at(index + 1)));
}

const choices = fc.noBias(fc.array(fc.nat(5), { minLength: 40, maxLength: 40 }));

/**
 * Moves consecutive `sections` into nested files, as selected by `choiceList`. Expanding the includes restores the
 * order of the sections.
 */
function splitInOrder(sections: readonly string[], choiceList: readonly number[]): Files {
  const files: Files = { [ROOT_NAME]: '' };
  const stack = [ROOT_NAME];
  const appendLine = (text: string): void => void (files[stack[stack.length - 1]] += `${text}\n`);
  sections.forEach((section, index) => {
    const choice = choiceList[index % choiceList.length];
    if (TASK_PATTERN.test(section)) stack.length = 1;
    else if (choice < 3) {
      appendLine(`Include "${index}.loc";`);
      stack.push(`${index}.loc`);
      files[`${index}.loc`] = '';
    } else if (choice === 3 && stack.length > 1) {
      // A second `Include` of a file has no effect.
      const name = stack.pop() ?? '';
      appendLine(`Include "./${name}";`);
    }
    appendLine(section);
  });
  return files;
}

/**
 * Distributes `sections` over four files whose include graph is a diamond. If `movesInvariants` is true, `Invariant`
 * sections are moved out of the root file.
 */
function splitIntoDiamond(sections: readonly string[], choiceList: readonly number[], movesInvariants: boolean): Files {
  const files: Files = {
    [ROOT_NAME]: 'Include "left.loc"; Include "sub/right.loc";\n',
    'left.loc': 'Include "sub/base.loc";\n',
    'sub/right.loc': 'Include "base.loc";\n',
    'sub/base.loc': '',
  };
  const names = Object.keys(files);
  sections.forEach((section, index) => {
    const name = TASK_PATTERN.test(section) ? ROOT_NAME : names[choiceList[index] % names.length];
    files[movesInvariants && section.startsWith('Invariant') ? 'left.loc' : name] += `${section}\n`;
  });
  return files;
}

const joinSections = (sections: readonly string[]): Files => ({ [ROOT_NAME]: `${sections.join('\n')}\n` });

/** Serializes each diagnostic with the source text of its spans, in any of `files`. */
function describeDiagnostics(files: Files, { diagnostics }: Specification): string[] {
  const getSpanText = (span: FileSpan): string => getTextInSpan(files[span.file?.slice(1) ?? ROOT_NAME], span);
  return diagnostics
    .map(({ code, severity, message, notes, span, related = [] }) => {
      const isIncluded = related.at(0)?.message === 'in the included file';
      const spans = [...(isIncluded ? [] : [span]), ...related.map((entry) => entry.span)];
      return JSON.stringify([code, severity, message, notes, spans.map(getSpanText)]);
    })
    .sort();
}

/** Serializes the solver input of each task. Terms are interned, so equal terms have the same id. */
function serializeProblems(specification: Specification): string {
  const problems = specification.tasks.map((task) => [
    task.name,
    task.kind,
    task.expected,
    createTaskProblem(specification, task),
  ]);
  return JSON.stringify(problems, (_, value: unknown) => {
    if (value instanceof FunctionSymbol) return `${value.name}(${value.domain.join()}): ${value.range}`;
    return value instanceof Object && 'op' in value && 'id' in value ? value.id : value;
  });
}

test('a split that preserves the order of sections gives the same problems and diagnostics', async () => {
  const examples = EXAMPLES.filter(({ language, text }) => language === 'loc' && !text.includes('Include'));
  const texts = [...examples.map(({ text }) => text), ...(await sampleSpecifications(SEED, 30))];
  const codes = new Set<string>();
  const sectionLists = fc.oneof(system, fc.constantFrom(...texts.map(getSections)));
  const property = fc.property(sectionLists, choices, (sections, choiceList) => {
    const [singleFile, splitFiles] = [joinSections(sections), splitInOrder(sections, choiceList)];
    const [expected, actual] = [readRoot(singleFile), readRoot(splitFiles)];
    expect(describeDiagnostics(splitFiles, actual)).toEqual(describeDiagnostics(singleFile, expected));
    if (!hasErrors(expected)) expect(serializeProblems(actual)).toBe(serializeProblems(expected));
    for (const { code } of expected.diagnostics) codes.add(code);
  });
  await fc.assert(property, { seed: SEED, numRuns: scaleRunCount(600) });
  expect([...codes]).toEqual(
    expect.arrayContaining(['state-in-axiom', 'bad-system', 'bad-prime', 'duplicate', 'undeclared-name', 'syntax']),
  );
});

test('any split gives the same verdicts, and an included Invariant changes none for the other tasks', async () => {
  const verdicts = new Set<string>();
  const property = fc.property(system, choices, fc.boolean(), (sections, choiceList, movesInvariants) => {
    const expected = readRoot(joinSections(sections));
    const actual = readRoot(splitIntoDiamond(sections, choiceList, movesInvariants));
    expect(hasErrors(actual)).toBe(hasErrors(expected));
    const expectedVerdicts = Object.entries(getVerdicts(expected)).filter(
      ([name]) => !movesInvariants || !name.startsWith('low/'),
    );
    expect(getVerdicts(actual)).toEqual(Object.fromEntries(expectedVerdicts));
    for (const [, verdict] of expectedVerdicts) verdicts.add(verdict);
  });
  await fc.assert(property, { seed: SEED, numRuns: scaleRunCount(40) });
  expect([...verdicts].sort()).toEqual(['sat', 'unsat']);
});
