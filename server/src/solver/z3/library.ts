import { init, type Z3_ast, type Z3_context, type Z3_solver, type Z3Core } from 'z3-solver/build/low-level';
import { instantiateZ3Module } from './instantiate';

/**
 * Synchronous entry points for the calls that the package offers only on another thread. Blocking is acceptable, as a
 * solver process runs one job.
 */
interface BlockingApi {
  HEAPU32: Uint32Array;
  _malloc(bytes: number): number;
  _free(address: number): void;
  _Z3_solver_check(context: Z3_context, solver: Z3_solver): number;
  _Z3_solver_check_assumptions(context: Z3_context, solver: Z3_solver, count: number, address: number): number;
  _Z3_eval_smtlib2_string(context: Z3_context, address: number): number;
  _Z3_solver_from_string(context: Z3_context, solver: Z3_solver, address: number): void;
}

export interface Library {
  readonly api: Z3Core;
  readonly blocking: BlockingApi;
}

let library: Library | undefined;

export async function loadZ3(): Promise<void> {
  if (library) return;
  const { default: start } = await import('z3-solver/build/z3-built');
  const discardOutput = (): void => undefined;
  const loaded = await init(start, {
    print: discardOutput,
    printErr: discardOutput,
    instantiateWasm: instantiateZ3Module,
  });
  library = { api: loaded.Z3, blocking: loaded.em as BlockingApi };
}

export function getZ3(): Library {
  if (!library) throw new Error('Z3 is not loaded');
  return library;
}

export function checkAssuming(context: Z3_context, solver: Z3_solver, assumptions: readonly Z3_ast[]): number {
  const { blocking } = getZ3();
  if (assumptions.length === 0) return blocking._Z3_solver_check(context, solver);
  const address = blocking._malloc(4 * assumptions.length) >>> 0;
  try {
    blocking.HEAPU32.set(assumptions as unknown as number[], address / 4);
    return blocking._Z3_solver_check_assumptions(context, solver, assumptions.length, address);
  } finally {
    blocking._free(address);
  }
}

/** Calls `callback` with the address of a C string holding `text`. The package's own marshalling overflows the stack. */
export function withCString<T>(text: string, callback: (address: number) => T): T {
  const { blocking } = getZ3();
  const bytes = Buffer.from(`${text}\0`);
  const address = blocking._malloc(bytes.length) >>> 0;
  try {
    new Uint8Array(blocking.HEAPU32.buffer).set(bytes, address);
    return callback(address);
  } finally {
    blocking._free(address);
  }
}

export function readCString(address: number): string {
  const bytes = Buffer.from(getZ3().blocking.HEAPU32.buffer, address >>> 0);
  return bytes.toString('utf8', 0, bytes.indexOf(0));
}
