// The local names that quantifiers, `let` and parameter lists bind.
import { getOrCreateList } from '../../base/collections';
import type { Sort } from '../../logic/sort';
import { NameGenerator } from '../../logic/symbol';
import { type Variable, variable } from '../../logic/term';
import type { Atom } from './syntax/expression';
import type { Value } from './values';

export interface Local {
  readonly name: Atom;
  readonly value: Value;
  /** True for a bound variable, and false for a name that abbreviates a term. */
  readonly isVariable: boolean;
}

export class Locals {
  private readonly stack: Local[] = [];
  private readonly byName = new Map<string, Local[]>();

  get(name: string): Local | undefined {
    return this.byName.get(name)?.at(-1);
  }

  get names(): string[] {
    return this.stack.map(({ name }) => name.text);
  }

  /** The number of bound names. Pass it to `unbindTo` to restore the current scope. */
  get height(): number {
    return this.stack.length;
  }

  bindLocal(local: Local): void {
    this.stack.push(local);
    getOrCreateList(this.byName, local.name.text).push(local);
  }

  unbindTo(height: number): void {
    for (const { name } of this.stack.splice(height)) this.byName.get(name.text)?.pop();
  }

  /**
   * Creates a variable. One that shadows another gets a fresh name, because the value of a `let` may still contain the
   * shadowed variable.
   */
  createVariable(name: string, sort: Sort): Variable {
    const usedNames = this.stack.flatMap(({ value: { term }, isVariable }) =>
      isVariable && term.op === 'variable' ? term.name : [],
    );
    // Names that start with `#` are reserved for generated symbols.
    return variable(new NameGenerator(usedNames).generateName(name.replace(/^#/, '_#')), sort);
  }
}
