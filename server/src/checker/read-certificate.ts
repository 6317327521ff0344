// Reads a stored certificate field by field, so that only checked rows of its tables reach the checker.

import type { Definition, Interpretation, Model, Universe } from '../logic/model';
import { isUninterpretedSort } from '../logic/sort';
import type { Element, Term, Variable } from '../logic/term';
import { collectSubterms } from '../logic/traverse';
import type { Certificate, Claim, Instantiation, Lemma, Refutation } from './certificate';
import { assertRule, withLocation } from './errors';
import {
  createArrayReader,
  assertShape,
  createObjectReader,
  createEnumReader,
  createOptionalReader,
  readBoolean,
  readNatural,
  readString,
  createRowReader,
  type Reader,
} from './json-readers';
import { assertVariable, readTables, type Tables } from './read-tables';
import type { StoredTask } from './stored';

/** Reads a reference such as `{"$term": 3}` into `rows`. */
const createReferenceReader =
  <T>(key: '$sort' | '$symbol' | '$term', rows: readonly T[]): Reader<T> =>
  (value) =>
    createObjectReader({ [key]: createRowReader(rows) })(value)[key];

const createInstantiationReader = (readTerm: Reader<Term>): Reader<Instantiation> =>
  createObjectReader({ formula: readTerm, terms: createArrayReader(readTerm) });

function createModelReader({ sorts, symbols, terms }: Tables): Reader<Model> {
  const [readSort, readTerm] = [createReferenceReader('$sort', sorts), createReferenceReader('$term', terms)];
  const readVariable = (value: unknown): Variable => {
    const term = readTerm(value);
    assertVariable(term);
    return term;
  };
  const readElement = (value: unknown): Element => {
    const term = readTerm(value);
    assertShape(term.op === 'element', 'an element', term.op);
    return term;
  };
  const readUniverse = createObjectReader<Universe>({
    sort: readSort,
    elements: createArrayReader(readElement),
    below: createOptionalReader(createArrayReader(createArrayReader(readBoolean))),
  });
  const readDefinition = createObjectReader<Definition>({
    parameters: createArrayReader(readVariable),
    body: readTerm,
    measure: createOptionalReader(readTerm),
    tieBreakers: createOptionalReader(createArrayReader(readTerm)),
  });
  const readInterpretation = createObjectReader<Interpretation>({
    symbol: createReferenceReader('$symbol', symbols),
    points: createArrayReader(createObjectReader({ args: createArrayReader(readTerm), value: readTerm })),
    definition: createOptionalReader(readDefinition),
  });
  return createObjectReader<Model>({
    total: readBoolean,
    universes: createArrayReader(readUniverse),
    carriers: createOptionalReader(createArrayReader(createObjectReader({ sort: readSort, carrier: readSort }))),
    interpretations: createArrayReader(readInterpretation),
  });
}

function createClaimsReader({ terms }: Tables): Reader<Certificate['claims']> {
  const checkedTerms = new Set<Term>();
  // An element has a meaning only in the model that lists it.
  const readTerm = (value: unknown): Term => {
    const root = createReferenceReader('$term', terms)(value);
    for (const term of collectSubterms([root], checkedTerms))
      if (term.op === 'element')
        assertRule(!isUninterpretedSort(term.sort), { code: 'element-in-proof', name: term.name, sort: term.sort });
    return root;
  };
  const [readTerms, readInstantiations] = [
    createArrayReader(readTerm),
    createArrayReader(createInstantiationReader(readTerm)),
  ];
  const readKind = createEnumReader(['unsat', 'invariant', 'interpolants', 'constraint', 'consequence']);
  const readClaim = (value: unknown): Claim => {
    const { kind } = createObjectReader({ kind: readKind })(value);
    if (kind === 'unsat') return { kind };
    const { formulas } = createObjectReader({ formulas: readTerms })(value);
    return kind === 'interpolants'
      ? { kind, formulas, ...createObjectReader({ partition: readNatural })(value) }
      : { kind, formulas };
  };
  const groundProof = { instances: readInstantiations, laws: readTerms };
  const readLemma = createObjectReader<Lemma>({
    ...groundProof,
    formula: readTerm,
    at: readTerms,
    measure: createOptionalReader(readTerm),
  });
  const readRefutation = createObjectReader<Refutation>({
    ...groundProof,
    witnesses: readInstantiations,
    lemmas: createArrayReader(readLemma),
  });
  return createArrayReader(createObjectReader({ claim: readClaim, refutations: createArrayReader(readRefutation) }));
}

/** Throws a `Rejection` unless `stored` encodes a well-formed certificate for its verdict. */
export function readCertificate(stored: StoredTask): Certificate {
  const tables = withLocation(['tables'], () => readTables(stored.tables));
  const certificate = createObjectReader<Certificate>({
    verdict: createEnumReader(['sat', 'unsat']),
    model: createOptionalReader(createModelReader(tables)),
    steps: createOptionalReader(createArrayReader(readString)),
    examples: createOptionalReader(
      createArrayReader(createInstantiationReader(createReferenceReader('$term', tables.terms))),
    ),
    claims: createClaimsReader(tables),
  })(stored.certificate);
  const [expected, actual] = [stored.verdict, certificate.verdict];
  assertRule(actual === expected, { code: 'verdict-mismatch', expected, actual });
  return certificate;
}
