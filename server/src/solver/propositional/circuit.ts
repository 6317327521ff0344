// Boolean circuits of hash-consed AND gates, and their encoding as clauses.

import { chargeResourceUnits, type Deadline } from '../../base/deadline';
import { SatSolver, type Literal } from './sat-solver';

/** Twice the index of a node, plus 1 if the wire is inverted. */
export type Wire = number;

export const OFF: Wire = 0;
export const ON: Wire = 1;
export const invertWire = (wire: Wire): Wire => wire ^ 1;

const UNITS_PER_GATE = 0.001;

export class Circuit {
  /** The operands of each AND node, or `undefined` for an input node. */
  readonly gates: (readonly Wire[] | undefined)[] = [undefined];
  private readonly gateCache = new Map<number | string, Wire>();

  createInput(): Wire {
    return 2 * (this.gates.push(undefined) - 1);
  }

  and(wires: readonly Wire[]): Wire {
    if (wires.includes(OFF)) return OFF;
    const sorted = wires.filter((wire) => wire !== ON).sort((left, right) => left - right);
    const parts = sorted.filter((wire, index) => wire !== sorted[index - 1]);
    if (parts.length < 2) return parts[0] ?? ON;
    if (parts.some((wire, index) => invertWire(wire) === parts[index + 1])) return OFF;
    chargeResourceUnits(UNITS_PER_GATE);
    const key = parts.length === 2 ? parts[0] * 2 ** 26 + parts[1] : parts.join();
    let wire = this.gateCache.get(key);
    if (wire === undefined) this.gateCache.set(key, (wire = 2 * (this.gates.push(parts) - 1)));
    return wire;
  }

  or(wires: readonly Wire[]): Wire {
    return invertWire(this.and(wires.map(invertWire)));
  }

  ite(condition: Wire, then: Wire, otherwise: Wire): Wire {
    return this.and([this.or([invertWire(condition), then]), this.or([condition, otherwise])]);
  }

  iff(left: Wire, right: Wire): Wire {
    return this.ite(left, right, invertWire(right));
  }

  /**
   * Returns a function that copies a wire's circuit, with each input in `from` replaced by the wire at the same index
   * of `to`.
   */
  createSubstitution(from: readonly Wire[], to: readonly Wire[]): (wire: Wire) => Wire {
    const copies = new Map(from.map((wire, index) => [wire >> 1, to[index]]));
    const copyWire = (wire: Wire): Wire => {
      let result = copies.get(wire >> 1);
      if (result === undefined) {
        const parts = this.gates[wire >> 1];
        copies.set(wire >> 1, (result = parts ? this.and(parts.map(copyWire)) : wire & ~1));
      }
      return result ^ (wire & 1);
    };
    return copyWire;
  }
}

/**
 * A SAT solver for wires. A gate gets clauses only for the polarity in which it is used (Plaisted-Greenbaum encoding).
 */
export class CircuitSolver {
  private readonly solver = new SatSolver();
  private readonly literals = new Map<number, Literal>();
  private readonly encoded = new Set<Wire>();
  private assumptions: readonly Wire[] = [];

  constructor(
    private readonly circuit: Circuit,
    required: readonly Wire[] = [],
  ) {
    this.solver.add([this.getLiteral(ON)]);
    for (const wire of required) this.assertWire(wire);
  }

  assertWire(wire: Wire): void {
    this.addClauses([], wire);
  }

  /** Returns true if `assumptions` are satisfiable. The `preferred` inputs are set to true on a best-effort basis. */
  solve(assumptions: readonly Wire[], deadline: Deadline, preferred: readonly Wire[] = []): boolean {
    this.assumptions = assumptions;
    const getLiterals = (wires: readonly Wire[]): Literal[] => wires.map((wire) => this.getLiteral(wire));
    return this.solver.solve(getLiterals(assumptions), deadline, getLiterals(preferred));
  }

  /** Returns the value of `input` after `solve` returned true. An input that occurs in no clause is false. */
  isOn(input: Wire): boolean {
    const literal = this.literals.get(input >> 1);
    return literal === undefined ? (input & 1) === 1 : this.solver.isTrue(literal ^ (input & 1));
  }

  /** Returns an unsatisfiable subset of the assumptions after `solve` returned false. */
  getUnsatCore(): Set<Wire> {
    const core = new Set(this.solver.core);
    return new Set(this.assumptions.filter((wire) => core.has(this.getLiteral(wire))));
  }

  /** Returns a literal that implies `wire`. */
  private getLiteral(wire: Wire): Literal {
    let positive = this.literals.get(wire >> 1);
    if (positive === undefined) this.literals.set(wire >> 1, (positive = this.solver.createLiteral()));
    const literal = positive ^ (wire & 1);
    if (this.circuit.gates[wire >> 1] && !this.encoded.has(wire)) {
      this.encoded.add(wire);
      this.addClauses([literal ^ 1], wire);
    }
    return literal;
  }

  /** Adds clauses that assert `wire` unless one of `guardLiterals` is true. */
  private addClauses(guardLiterals: readonly Literal[], wire: Wire): void {
    const parts = this.circuit.gates[wire >> 1];
    chargeResourceUnits(UNITS_PER_GATE);
    if (!parts) this.solver.add([...guardLiterals, this.getLiteral(wire)]);
    else if (wire & 1) this.solver.add([...guardLiterals, ...parts.map((part) => this.getLiteral(invertWire(part)))]);
    else
      for (const part of parts)
        if (guardLiterals.length === 0 || part & 1) this.addClauses(guardLiterals, part);
        else this.solver.add([...guardLiterals, this.getLiteral(part)]);
  }
}
