// Generates problems of any size, whose verdicts are known by construction.
const generateLines = (count, generateLine) =>
  Array.from({ length: count }, (_, index) => generateLine(index)).join('\n');

const MONOTONE_AXIOMS = `Default_sort := real; Extension_functions := {(f, 1)}
Clauses := (FORALL x, y). x <= y --> f(x) <= f(y);`;

/**
 * Each point of an ascending chain has a lower bound on `f`. The upper bound at the last point contradicts it unless
 * `slack` is 1.
 */
const generateLadder = (size, slack) => `${MONOTONE_AXIOMS}
Query := ${generateLines(size, (index) => `r${index} <= r${index + 1}; ${index} <= f(r${index});`)}
f(r${size}) < ${size - 1 + slack};`;

/** Only the endpoints are compared, so a proof needs every inequality. If `slack` is 1, the middle one is omitted. */
const generateChain = (size, slack) => `${MONOTONE_AXIOMS}
Query := ${generateLines(size, (index) => (slack && index === size >> 1 ? '' : `r${index} <= r${index + 1}; 0 <= f(r${index});`))}
f(r${size}) < f(r0);`;

/** Generates many disjunctions, of which only one pair contradicts monotonicity in every case. */
const generateNeedle = (size) => `${MONOTONE_AXIOMS}
Query := ${generateLines(size, (index) => `OR(s${index} <= t${index}, u${index} <= v${index}); OR(f(s${index}) <= f(t${index}), f(u${index}) <= f(v${index}));`)}
OR(t0 < s0, f(t0) < f(s0)); OR(v0 < u0, f(v0) < f(u0));`;

/** Each level increments a suffix of a strictly sorted array, which preserves sortedness. */
const generateUpdates = (
  size,
  slack,
) => `Extension_functions := {${generateLines(size + 1, (index) => `(a${index}, 1, ${index + 1}, int, real)`).replaceAll('\n', ', ')}}
Clauses := (FORALL i, j). i < j --> a0(i) < a0(j);
${generateLines(size, (index) => `(FORALL i). i < cut${index} --> a${index + 1}(i) = a${index}(i); (FORALL i). cut${index} <= i --> a${index + 1}(i) = a${index}(i) + 1;`)}
Query := left < right; a${size}(right) <= a${size}(left) + ${slack};`;

/** The endpoints of a path of `size` unit steps are at distance at most `size`. */
const generateMetric = (size, slack) => `Extension_functions := {(d, 2, 1, free, real)}
Clauses := (FORALL x, y). 0 <= d(x, y); (FORALL x, y). x = y <--> d(x, y) = 0; (FORALL x, y). d(x, y) = d(y, x);
(FORALL x, y, z). d(x, z) <= d(x, y) + d(y, z);
Query := ${generateLines(size, (index) => `d(stop${index}, stop${index + 1}) = 1;`)}
d(stop0, stop${size}) = ${size + 1 - slack};`;

/** Integer keys increase by at least 1 along each `next` pointer. */
const generateList = (
  size,
  slack,
) => `Extension_functions := {(next, 1, 1, pointer), (prev, 1, 1, pointer), (key, 1, 1, pointer, int)}
Clauses := (FORALL p). prev(next(p)) = p; (FORALL p). key(p) < key(next(p));
Query := cell0 != null; ${generateLines(size, (index) => `next(cell${index}) = cell${index + 1}; cell${index + 1} != null;`)}
key(cell${size}) < key(cell0) + ${size + slack};`;

/** The part-of relation is transitive, but a part does not inherit the kind of what contains it. */
const generateOntology = (size, slack) => `Default_sort := semilattice; Extension_functions := {(partOf, 1)}
Clauses := (FORALL x, y). x <= y --> partOf(x) <= partOf(y); (FORALL x). partOf(partOf(x)) <= partOf(x);
${generateLines(size, (index) => `Organ${index} <= meet(Kind${index}, partOf(Organ${index + 1}));`)}
Query := NOT(Organ0 <= ${slack ? `Kind${size - 1}` : `partOf(Organ${size})`});`;

/** `write(size, slack)` generates a satisfiable problem if `slack` is 1, and an unsatisfiable one if it is 0. */
export const FAMILIES = [
  { name: 'ladder', size: 500, write: generateLadder },
  { name: 'chain', size: 500, write: generateChain },
  { name: 'needle', size: 250, write: generateNeedle, verdicts: ['unsat'] },
  { name: 'updates', size: 12, write: generateUpdates },
  { name: 'metric', size: 20, write: generateMetric },
  { name: 'list', size: 200, write: generateList },
  { name: 'ontology', size: 500, write: generateOntology },
];
