// Decides Horn clauses over a semilattice with monotone roles by saturation, without a solver. It derives only the
// subsumptions that a premise needs.
import { getOrCreateList } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import type { FormulaIndex } from '../../../logic/problem/problem';
import type { FunctionSymbol } from '../../../logic/symbol';
import { type Application, apply, type Term } from '../../../logic/term';
import { isApplication, collectSubterms } from '../../../logic/traverse';
import { type Composition, RoleBox } from './role-box';
import type { HornClause, Terminology } from './terminology';

interface Proof {
  readonly premiseProofs: readonly Proof[];
  readonly origins: readonly FormulaIndex[];
}

/** The derived subsumers and links of one concept. */
interface ConceptNode {
  readonly concept: Term;
  readonly subsumers: Map<Term, Proof>;
  /** The links whose target is this node. `outgoing` contains those whose source it is. */
  readonly incoming: Link[];
  readonly outgoing: Link[];
  readonly linkKeys: Set<string>;
}

/** Represents the subsumption `source <= role(target)`. */
interface Link extends Proof {
  readonly source: ConceptNode;
  readonly role: FunctionSymbol;
  readonly target: ConceptNode;
}

export class Saturation {
  /** The number of role axiom applications so far. */
  instanceCount = 0;
  private readonly roleBox: RoleBox;
  private readonly nodes = new Map<Term, ConceptNode>();
  private readonly toldSubsumers = new Map<Term, { readonly high: Term; readonly proof: Proof }[]>();
  /** Maps a concept to the queried meets and applications that have it as an argument. */
  private readonly parents = new Map<Term, Term[]>();
  private readonly queriedConcepts = new Set<Term>();
  private readonly clausesByPremise = new Map<Term, HornClause[]>();
  private readonly taskQueue: (() => void)[] = [];
  private refutation: Proof | undefined;

  constructor(private readonly terminology: Terminology) {
    this.roleBox = new RoleBox(terminology);
    const sides = terminology.clauses.flatMap(({ premises, conclusion }) => [
      ...premises.map(({ args }) => args[1]),
      ...(conclusion?.args.slice(0, 1) ?? []),
    ]);
    const propagatedConcepts = collectSubterms(sides)
      .filter(isApplication)
      .flatMap(({ symbol, args }) =>
        [...this.roleBox.propagatedRoles.keys()]
          .filter((role) => this.roleBox.getSuperRoles(role).has(symbol))
          .map((role) => apply(role, args)),
      );
    for (const term of collectSubterms([...sides, ...propagatedConcepts], this.queriedConcepts))
      for (const arg of term.args) getOrCreateList(this.parents, arg).push(term);
    for (const clause of terminology.clauses) {
      if (clause.premises.length === 0) this.fireClause(clause);
      for (const { args } of clause.premises)
        getOrCreateList(this.clausesByPremise, this.getNode(args[0]).concept).push(clause);
    }
  }

  /** Returns the indices of the formulas used in a refutation, or `undefined` if the clauses are satisfiable. */
  run(deadline: Deadline): FormulaIndex[] | undefined {
    for (let taskIndex = 0; taskIndex < this.taskQueue.length && !this.refutation; taskIndex++) {
      if (taskIndex % 1024 === 0) deadline.throwIfExpired();
      this.taskQueue[taskIndex]();
    }
    if (!this.refutation) return undefined;
    const usedProofs = new Set([this.refutation]);
    for (const { premiseProofs } of usedProofs) for (const premise of premiseProofs) usedProofs.add(premise);
    return [...new Set([...usedProofs].flatMap(({ origins }) => origins))].sort((first, second) => first - second);
  }

  private getNode(concept: Term): ConceptNode {
    let node = this.nodes.get(concept);
    if (!node) {
      this.nodes.set(
        concept,
        (node = { concept, subsumers: new Map(), incoming: [], outgoing: [], linkKeys: new Set() }),
      );
      this.deriveSubsumer(node, concept, []);
    }
    return node;
  }

  private fireClause({ premises, conclusion, origin }: HornClause): void {
    const premiseProofs = premises.map(({ args }) => this.nodes.get(args[0])?.subsumers.get(args[1]));
    if (!premiseProofs.every((proof) => proof !== undefined)) return;
    const proof = { premiseProofs, origins: [origin] };
    if (!conclusion) return void (this.refutation ??= proof);
    const [low, high] = conclusion.args;
    if (getOrCreateList(this.toldSubsumers, low).some((entry) => entry.high === high)) return;
    getOrCreateList(this.toldSubsumers, low).push({ high, proof });
    for (const node of premises.length > 0 ? this.nodes.values() : [])
      this.deriveIfProved(node, high, [node.subsumers.get(low), proof]);
  }

  private deriveIfProved(
    node: ConceptNode,
    concept: Term,
    premiseProofs: readonly (Proof | undefined)[],
    origins?: readonly FormulaIndex[],
  ): void {
    if (premiseProofs.every((proof) => proof !== undefined)) this.deriveSubsumer(node, concept, premiseProofs, origins);
  }

  private deriveSubsumer(
    node: ConceptNode,
    concept: Term,
    premiseProofs: readonly Proof[],
    origins: readonly FormulaIndex[] = [],
  ): void {
    if (node.subsumers.has(concept)) return;
    const proof = { premiseProofs, origins };
    node.subsumers.set(concept, proof);
    this.instanceCount += Number(origins.length > 0);
    this.taskQueue.push(() => this.processSubsumer(node, concept, proof));
  }

  private processSubsumer(node: ConceptNode, concept: Term, proof: Proof): void {
    if (concept.op === 'meet') for (const part of concept.args) this.deriveSubsumer(node, part, [proof]);
    if (isApplication(concept))
      this.addLink({
        source: node,
        role: concept.symbol,
        target: this.getNode(concept.args[0]),
        premiseProofs: [proof],
        origins: [],
      });
    for (const { high, proof: axiom } of this.toldSubsumers.get(concept) ?? [])
      this.deriveSubsumer(node, high, [proof, axiom]);
    for (const parent of this.parents.get(concept) ?? []) {
      if (parent.op === 'meet')
        this.deriveIfProved(
          node,
          parent,
          parent.args.map((part) => node.subsumers.get(part)),
        );
    }
    for (const link of node.incoming) this.propagateAlongLink(link, concept, proof);
    for (const clause of this.clausesByPremise.get(node.concept) ?? [])
      if (clause.premises.some(({ args }) => args[1] === concept)) this.fireClause(clause);
  }

  /** Applies monotonicity: from `source <= role(target)` and `target <= concept`, derives `source <= role(concept)`. */
  private propagateAlongLink(link: Link, concept: Term, proof: Proof): void {
    const monotonicityOrigins = [this.terminology.roles.get(link.role) ?? []].flat();
    const image = this.parents
      .get(concept)
      ?.find((parent): parent is Application => isApplication(parent) && parent.symbol === link.role);
    if (image) this.deriveSubsumer(link.source, image, [link, proof], monotonicityOrigins);
    const transitivity =
      isApplication(concept) &&
      concept.symbol === link.role &&
      this.queriedConcepts.has(concept) &&
      this.roleBox.propagatedRoles.get(link.role);
    if (transitivity) this.deriveSubsumer(link.source, concept, [link, proof], transitivity.origins);
  }

  private addLink(link: Link): void {
    const { source, role, target } = link;
    const key = `${role.id} ${target.concept.id}`;
    if (source.linkKeys.has(key)) return;
    source.linkKeys.add(key);
    this.taskQueue.push(() => {
      source.outgoing.push(link);
      target.incoming.push(link);
      for (const [concept, proof] of target.subsumers) this.propagateAlongLink(link, concept, proof);
      for (const composition of this.roleBox.byFirst.get(role) ?? []) {
        if (!composition.second) this.composeLinks(composition, [link]);
        for (const nextLink of target.outgoing)
          if (nextLink.role === composition.second) this.composeLinks(composition, [link, nextLink]);
      }
      for (const composition of this.roleBox.bySecond.get(role) ?? []) {
        for (const previousLink of source.incoming)
          if (previousLink.role === composition.first) this.composeLinks(composition, [previousLink, link]);
      }
    });
  }

  private composeLinks({ result, origins }: Composition, links: readonly Link[]): void {
    const [{ source }, { target }] = [links[0], links[links.length - 1]];
    if (result) this.addLink({ source, role: result, target, premiseProofs: links, origins });
    else this.deriveSubsumer(source, target.concept, links, origins);
  }
}
