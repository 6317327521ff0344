import { Sort } from '../logic/sort';
import { FunctionSymbol } from '../logic/symbol';
import { TermNode } from '../logic/term';

/**
 * Returns a cache key that is equal for equal `data`. It is valid only in this process, until the terms of `data` are
 * garbage-collected.
 */
export function computeJobKey(data: unknown): string {
  if (data instanceof TermNode || data instanceof FunctionSymbol) return `#${data.id}`;
  if (data instanceof Sort) return `@${data.id}`;
  if (typeof data !== 'object' || data === null) return JSON.stringify(data) ?? '';
  if (Array.isArray(data)) return `[${data.map(computeJobKey).join()}]`;
  return `{${Object.entries(data)
    .map(([name, value]) => `${name}:${computeJobKey(value)}`)
    .join()}}`;
}
