// Formats the reduction as text, level by level, without calling a solver.
import { generatePairs, unique } from '../../base/collections';
import { toReadableInstance } from '../../logic/clausify';
import type { Problem } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import { Purifier } from '../../logic/purify';
import { type Application, eq, type Term, TRUE } from '../../logic/term';
import { collectApplications, createFreshNameGenerator } from '../../logic/traverse';
import { instantiateProblem } from './eager';

/**
 * Lists the instances, definitions and congruences of each level from the top down, followed by the purified ground
 * clauses.
 */
export function formatReduction(problem: Problem, print: (term: Term) => string): string {
  const instances = instantiateProblem(problem);
  const { groups, ground } = instances.plan;
  const formulas = getFormulas(instances.facts);
  const names = createFreshNameGenerator(formulas);
  const purifier = new Purifier(({ symbol }) => names.generateName(`e_${symbol.name}`));
  const getLevel = ({ symbol }: Application): number =>
    groups.find(({ symbols }) => symbols.includes(symbol))?.level ?? 1;
  const applications = collectApplications(formulas);
  const formatSection = (title: string, terms: readonly Term[]): string[] =>
    terms.length === 0 ? [] : [`  ${title} (${terms.length})`, ...terms.map((term) => `    ${print(term)}`)];
  const levels = unique([...groups.map(({ level }) => level), ...applications.map(getLevel)]).sort(
    (first, second) => second - first,
  );
  const lines = levels.flatMap((level) => {
    const levelApplications = applications.filter((application) => getLevel(application) === level);
    const closures = groups.flatMap(({ level: groupLevel, closure, symbols }) =>
      groupLevel === level &&
      closure &&
      (symbols.length === 0 || levelApplications.some(({ symbol }) => symbols.includes(symbol)))
        ? closure.kind
        : [],
    );
    const functions = unique(levelApplications.map(({ symbol }) => symbol.name));
    const congruentPairs = [...generatePairs(levelApplications)].filter(
      ([first, second]) => first.symbol === second.symbol,
    );
    return [
      `Level ${level}${functions.length > 0 ? `: ${functions.join(', ')}` : ''}${closures.length > 0 ? ` (closure: ${unique(closures).join(', ')})` : ''}`,
      ...formatSection(
        'Instances',
        instances.all.filter(({ group }) => group.level === level).map(({ formula }) => toReadableInstance(formula)),
      ),
      ...formatSection(
        'Definitions',
        levelApplications.map((application) => eq(purifier.purifyTerm(application), application)),
      ),
      ...formatSection(
        'Congruences',
        congruentPairs.map((pair) => purifier.createCongruenceAxiom(...pair)).filter((formula) => formula !== TRUE),
      ),
      '',
    ];
  });
  const baseLines = formatSection(
    'Ground clauses',
    ground.map(({ formula }) => purifier.purifyTerm(formula)),
  );
  return [...lines, 'Base theory', ...baseLines, ''].join('\n');
}
