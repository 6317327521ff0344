// Generates small random specifications near the boundaries of the axiom classes that are known to be local.
import * as fc from 'fast-check';

interface RandomSource {
  readonly pick: <T>(...options: T[]) => T;
  /** Picks one of `options` and calls only that one. */
  readonly pickLazy: (...options: (() => string)[]) => string;
  readonly generateList: (minCount: number, maxCount: number, generate: () => string) => string[];
}

function createRandomSource(randomNumbers: readonly number[]): RandomSource {
  let nextIndex = 0;
  const pickOption = <T>(...options: T[]): T =>
    options[randomNumbers[nextIndex++ % randomNumbers.length] % options.length];
  const generateList = (minCount: number, maxCount: number, generate: () => string): string[] =>
    Array.from(
      { length: pickOption(...Array.from({ length: maxCount - minCount + 1 }, (_, count) => minCount + count)) },
      generate,
    );
  return { pick: pickOption, pickLazy: (...options) => pickOption(...options)(), generateList };
}

function quantifyAxiom(body: string): string {
  const variables = ['x', 'y', 'z'].filter((name) =>
    new RegExp(`\\b${name}\\b`).test(body.replace(/\(EXISTS z\).*/, (rest) => rest.replace(/\bz\b/g, ''))),
  );
  return variables.length > 0 ? `(FORALL ${variables.join(', ')}). ${body};` : `${body};`;
}

function generateNumericSpecification({ pick: pickOption, pickLazy, generateList }: RandomSource): string {
  const [domain, range] = pickOption(
    ['int', 'int'],
    ['int', 'int'],
    ['int', 'real'],
    ['real', 'real'],
    ['real', 'real'],
  );
  const pickNumeral = (): string => pickOption('0', '1', '2', '3');
  const pickRelation = (): string => pickOption('<=', '<=', '>=', '>=', '<', '>', '=', '!=');
  const pickInequality = (): string => pickOption('<=', '<=', '>=', '<', '>');
  const pickLimit = (): string => pickOption(pickNumeral(), pickNumeral(), 'm', 'n');
  const pickGuard = (): string =>
    pickOption(
      '',
      '',
      `x ${pickRelation()} ${pickLimit()} --> `,
      `${pickLimit()} <= x, x ${pickOption('<', '<=')} ${pickLimit()} --> `,
    );
  const pickValue = (): string =>
    pickOption(
      pickNumeral(),
      'p',
      'x',
      `x + ${pickNumeral()}`,
      `${pickNumeral()} - x`,
      '2 * x',
      'g(x)',
      'g(x) + 1',
      'g(x - 1)',
      'f(0)',
      'abs(x)',
    );
  const pickFunction = (): string => pickOption('f', 'f', 'g');
  const pickRangeGuard = (): string =>
    pickOption('', '', `${pickLimit()} <= x, `, `${pickLimit()} <= x, y < ${pickLimit()}, `);
  const generateMonotoneAxiom = (name: string): string =>
    `${pickRangeGuard()}x ${pickOption('<=', '<')} y --> ${name}(x) ${pickInequality()} ${name}(y)${pickOption('', '', '', ' + 1', ' + x - y')}`;
  const generateStepAxiom = (name: string): string =>
    `${pickGuard()}${name}(x + ${pickOption(1, 1, 2, -1)}) ${pickRelation()} ${name}(x)${pickOption('', ' + 1', ' - 2')}`;
  const axioms = generateList(1, 3, () =>
    pickLazy(
      () => generateMonotoneAxiom(pickFunction()),
      () => generateMonotoneAxiom(pickFunction()),
      () => generateStepAxiom(pickFunction()),
      () => `${pickGuard()}f(x) ${pickRelation()} ${pickValue()}`,
      () => `${pickGuard()}f(x) ${pickInequality()} ${pickValue()}`,
      () => `${pickGuard()}g(x) ${pickRelation()} ${pickOption(pickNumeral(), 'p', 'x')}`,
      () =>
        pickOption(
          `abs(f(x) - f(y)) <= ${pickOption(1, 2)} * abs(x - y)`,
          `${pickRangeGuard()}f(x) = f(y) --> x = y`,
          `x <= y --> f(x) ${pickInequality()} g(y)`,
          `OR(f(x) = ${pickNumeral()}, f(x) ${pickRelation()} ${pickValue()})`,
          `${pickLimit()} ${pickInequality()} ${pickLimit()}`,
          `f(x) ${pickInequality()} g(y)`,
          `(EXISTS z). f(z) ${pickRelation()} ${pickValue()}`,
          `x ${pickInequality()} y --> h(x, z) ${pickInequality()} h(y, z)`,
          `h(x, y) ${pickRelation()} ${pickOption('h(y, x)', 'h(x, z) + h(z, y)', '0', 'f(x) + y')}`,
          `h(x, y) = 0 --> x = y`,
          `${pickGuard()}h(${pickOption('x + y, x', 'y, x - y', '2 * x, y', 'x, x', ...(domain === range ? ['y, x + g(y)'] : []))}) ${pickRelation()} ${pickNumeral()}`,
          `x ${pickRelation()} y, x ${pickRelation()} ${pickOption('y', 'z')} --> f(x) ${pickInequality()} ${pickFunction()}(y)`,
          ...(domain === range
            ? ['g(f(x)) = x', 'x <= g(y) --> f(x) <= y', `f(f(x)) ${pickRelation()} ${pickOption('x', 'f(x)')}`]
            : []),
        ),
    ),
  );
  const pickArgument = (): string => pickOption(pickNumeral(), pickNumeral(), 'a', 'b', 'a + 1', 'm', 'n');
  const generateTerm = (): string =>
    pickOption(
      `f(${pickArgument()})`,
      `f(${pickArgument()})`,
      `g(${pickArgument()})`,
      axioms.join().includes('h(') ? `h(${pickArgument()}, ${pickArgument()})` : `f(${pickArgument()})`,
    );
  const goal = generateList(1, 4, () =>
    pickOption(
      `${generateTerm()} ${pickRelation()} ${pickOption(generateTerm(), pickNumeral(), `${generateTerm()} + ${pickNumeral()}`, 'p')}`,
      `${generateTerm()} = ${pickNumeral()}`,
      `${pickArgument()} ${pickInequality()} ${pickArgument()}`,
    ),
  );
  const levels = pickOption(['', '', ''], ['', '', ''], [1, 1, 1], [2, 1, 3], [1, 2, 2]);
  const declarations = ['f', 'g', 'h'].map((name, index) =>
    levels[index] === '' && domain === range
      ? `(${name}, ${index < 2 ? 1 : 2})`
      : `(${name}, ${index < 2 ? 1 : 2}, ${levels[index] || [2, 1, 3][index]}, ${domain}, ${range})`,
  );
  return `Default_sort := ${domain};
Extension_functions := {${declarations.join(', ')}}
Constants := {(p, ${range}), (m, ${domain}), (n, ${domain}), (a, ${domain}), (b, ${domain})}
Clauses := ${axioms.map(quantifyAxiom).join('\n')}
Query := ${goal.join('; ')};`;
}

function generateAbstractSpecification({ pick: pickOption, pickLazy, generateList }: RandomSource): string {
  const sort = pickOption('free', 'pointer', 'poset', 'semilattice', 'semilattice', 'dlattice');
  const isOrdered = !['free', 'pointer'].includes(sort);
  const pickFunction = (): string => pickOption('f', 'f', 'g');
  const pickLatticeOperator = (): string => pickOption(...(sort === 'dlattice' ? ['meet', 'join'] : ['meet']));
  const generateTerm = (leaves: string[], depth: number): string =>
    depth === 0
      ? pickOption(...leaves)
      : pickLazy(
          () => pickOption(...leaves),
          () => `${pickFunction()}(${generateTerm(leaves, depth - 1)})`,
          () =>
            sort.endsWith('lattice')
              ? `${pickLatticeOperator()}(${generateTerm(leaves, depth - 1)}, ${generateTerm(leaves, depth - 1)})`
              : pickOption(...leaves),
        );
  const generateAtom = (leaves: string[], depth: number): string => {
    const [left, right] = [generateTerm(leaves, depth), generateTerm(leaves, depth)];
    return isOrdered
      ? `${left} ${pickOption('<=', '<=', '<=', '=')} ${right}`
      : pickOption(
          `${left} = ${right}`,
          `R[${left}, ${right}]`,
          `k(${left}) ${pickOption('<', '<=', '=')} ${pickOption(`k(${right})`, '0')}`,
        );
  };
  const generateLiteral = (leaves: string[], depth: number): string =>
    pickOption(generateAtom(leaves, depth), generateAtom(leaves, depth), `NOT(${generateAtom(leaves, depth)})`);
  const pickCatalogueAxiom = (): string =>
    isOrdered
      ? pickOption(
          `${pickFunction()}(${pickFunction()}(x)) <= ${pickFunction()}(x)`,
          `${pickFunction()}(x) <= ${generateTerm(['x', 'x', 'c'], 1)}`,
          `${generateTerm(['x', 'c'], 1)} <= ${pickFunction()}(x)`,
          `x ${pickOption('<', '<=')} y --> ${pickFunction()}(x) <= ${pickFunction()}(y)`,
          'x <= c',
          'c <= x',
          `${pickFunction()}(${pickFunction()}(x)) <= x`,
          generateAtom(['a', 'b', 'c'], 1),
        )
      : pickOption(
          'R[x, x]',
          'R[x, y], R[y, z] --> R[x, z]',
          'R[x, y], R[y, x] --> x = y',
          'R[x, y] --> R[f(x), f(y)]',
          'f(x) = f(y) --> x = y',
          'k(x) = k(y) --> x = y',
          'g(f(x)) = x',
          'OR(x = a, x = c)',
        );
  const monotone = isOrdered
    ? pickOption(['f', 'g'], ['f', 'g'], ['f', 'g'], ['f'], []).map((name) => `x <= y --> ${name}(x) <= ${name}(y)`)
    : [];
  const axioms = [
    ...monotone,
    ...generateList(1, 3, () =>
      pickLazy(
        pickCatalogueAxiom,
        pickCatalogueAxiom,
        () => `OR(${generateList(1, 2, () => generateLiteral(['x', 'x', 'y', 'c'], 1)).join(', ')})`,
      ),
    ),
  ];
  const constants = sort === 'pointer' ? ['a', 'b', 'c', 'null'] : ['a', 'b', 'c'];
  const goal = [...generateList(0, 3, () => generateLiteral(constants, 2)), `NOT(${generateAtom(constants, 2)})`];
  return `Default_sort := ${sort};
Extension_functions := {(f, 1), (g, 1), (k, 1, 1, ${sort}, int)}
Relations := {(R, 2, ${sort})}
Clauses := ${axioms.map(quantifyAxiom).join('\n')}
Query := ${goal.join('; ')};`;
}

/** Returns `count` random specifications, determined by `seed`. */
export async function sampleSpecifications(seed: number, count: number): Promise<string[]> {
  const randomNumbers = fc.noBias(fc.array(fc.nat(2 ** 20), { minLength: 400, maxLength: 400 }));
  return (await fc.sample(randomNumbers, { seed, numRuns: count })).map((numbers, index) =>
    (index % 3 === 2 ? generateAbstractSpecification : generateNumericSpecification)(createRandomSource(numbers)),
  );
}
