// WebAssembly replacements for Emscripten's `invoke_*` functions.
//
// Z3 is compiled with JavaScript exceptions, so each C++ call that may throw leaves WebAssembly for a JavaScript
// `try` block. These trampolines do the same without leaving it. They also count the calls, which occur throughout Z3
// and in the same number on every machine. That count is the measure of Z3's work, and the hook that interrupts it.

/** The functions that the trampolines import. */
export interface TrampolineHost {
  /** Copies the function at `index` of Z3's table into `table`. Called once per index. */
  readonly link: (index: number) => void;
  /** Called after every `pollInterval` calls. */
  readonly poll: () => void;
  /** Called with what a call threw, and with Z3's stack pointer before that call. */
  readonly unwind: (error: unknown, stackPointer: number) => void;
}

/** The index in the trampolines' table that holds `emscripten_stack_get_current`. It is Z3's null function pointer. */
export const STACK_POINTER_INDEX = 0;
/** The number of functions that Z3's table may hold. The trampolines keep one "linked" byte for each. */
export const MAX_TABLE_SIZE = 4 * 65_536;

const VALUE_TYPES: Readonly<Record<string, number>> = { i: 0x7f, j: 0x7e, f: 0x7d, d: 0x7c, e: 0x6f };
const SECTION = { type: 1, import: 2, function: 3, memory: 5, global: 6, export: 7, code: 10 };
const KIND = { function: 0, table: 1, global: 3, tag: 4 };
const OP = {
  if: 0x04,
  try: 0x06,
  catch: 0x07,
  end: 0x0b,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  globalSet: 0x24,
  load8: 0x2d,
  store8: 0x3a,
  const: 0x41,
  isZero: 0x45,
  subtract: 0x6b,
};
const [MAGIC_AND_VERSION, FUNCTION_TYPE, FUNCTION_REFERENCE, NO_RESULT] = [
  [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  0x60,
  0x70,
  0x40,
];

/** Encodes a non-negative integer as LEB128, valid both as signed and as unsigned. */
const encodeInteger = (value: number): number[] =>
  value < 64 ? [value] : [(value & 0x7f) | 0x80, ...encodeInteger(value >> 7)];
const encodeBytes = (bytes: readonly number[]): number[] => [...encodeInteger(bytes.length), ...bytes];
const encodeVector = (items: readonly (readonly number[])[]): number[] => [
  ...encodeInteger(items.length),
  ...items.flat(),
];
const encodeName = (name: string): number[] => encodeBytes([...Buffer.from(name)]);
const encodeSection = (id: number, items: readonly (readonly number[])[]): number[] => [
  id,
  ...encodeBytes(encodeVector(items)),
];

/** `signature` is in Emscripten's notation: the result, or `v` for none, and then the parameters. */
function encodeFunctionType(signature: string): number[] {
  const encodeTypes = (letters: string): number[] => encodeBytes([...letters].map((letter) => VALUE_TYPES[letter]));
  return [FUNCTION_TYPE, ...encodeTypes(signature.slice(1)), ...encodeTypes(signature[0].replace('v', ''))];
}

/**
 * Returns a module that exports `invoke_SIGNATURE` for each of `signatures`, and the global `countdown`: the number of
 * calls until the next poll. It imports a `TrampolineHost`, `table` and `tag` (`WebAssembly.JSTag`) from `host`.
 */
export function encodeTrampolines(signatures: readonly string[], pollInterval: number): Uint8Array<ArrayBuffer> {
  const types: string[] = [];
  const getTypeIndex = (signature: string): number[] =>
    encodeInteger(types.includes(signature) ? types.indexOf(signature) : types.push(signature) - 1);
  const encodeImport = (name: string, ...description: number[]): number[] => [
    ...encodeName('host'),
    ...encodeName(name),
    ...description,
  ];
  const [link, poll, unwind, firstTrampoline] = [0, 1, 2, 3];
  const imports = [
    encodeImport('link', KIND.function, ...getTypeIndex('vi')),
    encodeImport('poll', KIND.function, ...getTypeIndex('v')),
    encodeImport('unwind', KIND.function, ...getTypeIndex('vei')),
    encodeImport('table', KIND.table, FUNCTION_REFERENCE, 0, 0),
    encodeImport('tag', KIND.tag, 0, ...getTypeIndex('ve')),
  ];
  const interval = [OP.const, ...encodeInteger(pollInterval)];

  // The parameters are the callee's index and its arguments. Two locals follow: the stack pointer, and a zero result.
  function encodeBody(signature: string): number[] {
    const [stackPointer, zero] = [signature.length, signature.length + 1];
    const hasResult = signature[0] !== 'v';
    const index = [OP.localGet, 0];
    const instructions = [
      [...index, OP.load8, 0, 0, OP.isZero, OP.if, NO_RESULT],
      [...index, OP.call, link, ...index, OP.const, 1, OP.store8, 0, 0, OP.end],
      [OP.globalGet, 0, OP.const, 1, OP.subtract, OP.globalSet, 0],
      [OP.globalGet, 0, OP.isZero, OP.if, NO_RESULT, ...interval, OP.globalSet, 0, OP.call, poll, OP.end],
      [OP.const, STACK_POINTER_INDEX, OP.callIndirect, ...getTypeIndex('i'), 0, OP.localSet, stackPointer],
      [OP.try, NO_RESULT, ...[...signature.slice(1)].flatMap((_, parameter) => [OP.localGet, parameter + 1])],
      [...index, OP.callIndirect, ...getTypeIndex(signature), 0, OP.return],
      [OP.catch, 0, OP.localGet, stackPointer, OP.call, unwind, OP.end],
      hasResult ? [OP.localGet, zero, OP.end] : [OP.end],
    ];
    const locals = encodeVector([...(hasResult ? `i${signature[0]}` : 'i')].map((letter) => [1, VALUE_TYPES[letter]]));
    return encodeBytes([...locals, ...instructions.flat()]);
  }

  const functions = signatures.map((signature) => getTypeIndex(`${signature[0]}i${signature.slice(1)}`));
  const bodies = signatures.map(encodeBody);
  const exports = signatures.map((signature, index) => [
    ...encodeName(`invoke_${signature}`),
    KIND.function,
    ...encodeInteger(firstTrampoline + index),
  ]);
  return Uint8Array.from([
    ...MAGIC_AND_VERSION,
    ...encodeSection(SECTION.type, types.map(encodeFunctionType)),
    ...encodeSection(SECTION.import, imports),
    ...encodeSection(SECTION.function, functions),
    ...encodeSection(SECTION.memory, [[0, MAX_TABLE_SIZE / 65_536]]),
    ...encodeSection(SECTION.global, [[VALUE_TYPES.i, 1, ...interval, OP.end]]),
    ...encodeSection(SECTION.export, [...exports, [...encodeName('countdown'), KIND.global, 0]]),
    ...encodeSection(SECTION.code, bodies),
  ]);
}
