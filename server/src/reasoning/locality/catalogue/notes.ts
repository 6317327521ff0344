// User-facing descriptions of rule classes.
import { TRUE } from '../../../logic/term';
import type { RuleNote } from '../result';
import type { RuleClass } from './classes';

function describeDirections(directions: readonly number[], verbs: readonly [string, string]): string {
  if (directions.length === 1) return verbs[directions[0] < 0 ? 1 : 0];
  const descriptions = directions.flatMap((direction, index) =>
    direction === 0 ? [] : [`${verbs[direction < 0 ? 1 : 0]} in argument ${index + 1}`],
  );
  return descriptions.join(' and ');
}

function describeRuleClass(ruleClass: RuleClass, name: string): RuleNote {
  switch (ruleClass.kind) {
    case 'monotone':
      return {
        name: ruleClass.kind,
        explanation: `${name} ${describeDirections(ruleClass.directions, ['is non-decreasing', 'is non-increasing'])}`,
      };
    case 'strictly monotone':
      return {
        name: ruleClass.kind,
        explanation: `${name} ${describeDirections(ruleClass.directions, ['is strictly increasing', 'is strictly decreasing'])}`,
      };
    case 'Lipschitz':
      return {
        name: ruleClass.kind,
        explanation: `${name} changes by at most a fixed multiple of the change in its argument`,
      };
    case 'injective':
      return { name: ruleClass.kind, explanation: `${name} maps distinct arguments to distinct values` };
    case 'convex':
    case 'concave':
      return {
        name: ruleClass.kind,
        explanation: `${name} lies on or ${ruleClass.kind === 'convex' ? 'below' : 'above'} each of its chords`,
      };
    case 'definition':
      return { name: 'defined by cases', explanation: `it defines ${name} at one point, by terms of lower levels` };
    case 'bound':
      return { name: 'bounded', explanation: `it bounds ${name} at one point, by terms of lower levels` };
    case 'step':
      return { name: 'neighbours', explanation: `it relates ${name} only at points that lie a fixed distance apart` };
    case 'semi-Galois':
      return { name: 'semi-Galois', explanation: 'a bound on one function implies a bound on the other' };
    case 'inverse':
      return { name: 'inverse', explanation: `${name} is a left inverse of another function` };
    case 'other':
      return { name: 'general', explanation: 'it matches no class in the catalogue' };
  }
}

export function createRuleNote(ruleClass: RuleClass): RuleNote {
  const { name, explanation } = describeRuleClass(ruleClass, ruleClass.symbol?.name ?? 'the function');
  return { name, explanation: ruleClass.domain === TRUE ? explanation : `${explanation}, where its guard holds` };
}
