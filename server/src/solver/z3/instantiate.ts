// Instantiates Z3's WebAssembly module, with faster start-up and execution than the package's own loader.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { chargeResourceUnits } from '../../base/deadline';
import { encodeTrampolines, MAX_TABLE_SIZE, STACK_POINTER_INDEX, type TrampolineHost } from './trampolines';

const WASM_FILE_NAME = 'z3-built.wasm';

interface FunctionTable {
  readonly length: number;
  get(index: number): unknown;
  set(index: number, value: unknown): void;
  grow(count: number): void;
}

interface Z3Exports {
  readonly __indirect_function_table: FunctionTable;
  readonly emscripten_stack_get_current: unknown;
  _emscripten_stack_restore(stackPointer: number): void;
  setThrew(threw: number, value: number): void;
}

// Node has this global, but its types are only in the library for browsers.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: object };
  Table: new (descriptor: { element: 'anyfunc'; initial: number }) => FunctionTable;
  JSTag: object;
};

/** Reads the module from the directory of the bundle, or from the `z3-solver` package when running from source. */
function readModule(): Uint8Array {
  const bundledPath = join(__dirname, WASM_FILE_NAME);
  return readFileSync(
    existsSync(bundledPath) ? bundledPath : join(__dirname, '../../../../node_modules/z3-solver/build', WASM_FILE_NAME),
  );
}

const CALLS_PER_POLL = 5000;
const UNITS_PER_POLL = 0.5;

let callsUntilPoll = { value: CALLS_PER_POLL };
let onPoll: (() => void) | undefined;

/** Restarts the call count, so that a job's resource units do not depend on earlier jobs. */
export function resetPollCountdown(): void {
  callsUntilPoll.value = CALLS_PER_POLL;
}

/** Runs `callback`, and calls `poll` from inside Z3 about twice per millisecond while Z3 blocks this thread. */
export function withInterruptPolling<T>(poll: () => void, callback: () => T): T {
  const outerPoll = onPoll;
  onPoll = poll;
  try {
    return callback();
  } finally {
    onPoll = outerPoll;
  }
}

/** Returns true for a C++ exception or a `longjmp`, which Emscripten throws as subclasses of `EmscriptenEH`. */
const isCppException = (error: unknown): boolean =>
  error instanceof Error && (Object.getPrototypeOf(error.constructor) as { name: string }).name === 'EmscriptenEH';

/**
 * Implements Emscripten's `instantiateWasm` hook. Throws if Z3's build lacks the `invoke_*` imports that count resource
 * units and poll for interrupts.
 */
export function instantiateZ3Module(
  imports: { readonly env: object },
  receive: (instance: { exports: object }, module: object) => object,
): object {
  // Most of the module is never run, so a function is validated when it is first called.
  setFlagsFromString('--wasm-lazy-validation');
  // Optimising a function takes longer than most problems do, so the threshold is raised.
  setFlagsFromString('--wasm-tiering-budget=30000000');
  const signatures = Object.keys(imports.env).flatMap((name) => /^invoke_(\w+)$/.exec(name)?.[1] ?? []);
  if (signatures.length === 0)
    throw new Error(`expected ${WASM_FILE_NAME} to import invoke_* functions, without which Z3 cannot be interrupted`);

  const table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
  const host: TrampolineHost = {
    link: (index) => table.set(index, z3Exports.__indirect_function_table.get(index)),
    poll() {
      chargeResourceUnits(UNITS_PER_POLL);
      onPoll?.();
    },
    unwind(error, stackPointer) {
      z3Exports._emscripten_stack_restore(stackPointer);
      if (!isCppException(error)) throw error;
      z3Exports.setThrew(1, 0);
    },
  };
  const trampolines = new WebAssembly.Instance(new WebAssembly.Module(encodeTrampolines(signatures, CALLS_PER_POLL)), {
    host: { ...host, table, tag: WebAssembly.JSTag },
  }).exports as { countdown: { value: number } };
  callsUntilPoll = trampolines.countdown;

  const module = new WebAssembly.Module(readModule());
  const instance = new WebAssembly.Instance(module, { ...imports, env: { ...imports.env, ...trampolines } });
  const z3Exports = instance.exports as Z3Exports;
  const tableSize = z3Exports.__indirect_function_table.length;
  if (tableSize > MAX_TABLE_SIZE)
    throw new Error(`expected at most ${MAX_TABLE_SIZE} functions in Z3's table, got ${tableSize}`);
  table.grow(tableSize);
  table.set(STACK_POINTER_INDEX, z3Exports.emscripten_stack_get_current);
  return receive(instance, module);
}
