// The thread that runs Z3's command interpreter for `loclens solve`. An uncaught error ends it.
import { parentPort, workerData } from 'node:worker_threads';
import { Z3Interpreter } from '../solver/z3/interpreter';
import { loadZ3 } from '../solver/z3/library';
import type { InterpreterData, InterpreterReplies, InterpreterRequest } from './interpreter-protocol';

const { cancelFlag } = workerData as InterpreterData;
let interpreter: Z3Interpreter | undefined;

function handleRequest(request: InterpreterRequest): InterpreterReplies[InterpreterRequest['kind']] {
  if (request.kind === 'reset') {
    interpreter?.[Symbol.dispose]();
    interpreter = undefined;
    return {};
  }
  interpreter ??= new Z3Interpreter();
  for (const command of request.prelude) {
    const output = interpreter.evaluate(command);
    if (output) throw new Error(`expected no output from ${command}, got ${output}`);
  }
  if (request.kind === 'check')
    return interpreter.check(request.command, request.timeoutMs, () => Atomics.load(cancelFlag, 0) === 1);
  for (const [index, command] of request.commands.entries()) {
    const output = interpreter.evaluate(command);
    if (output) return { silentCount: index, output };
  }
  return { silentCount: request.commands.length };
}

void loadZ3().then(() => {
  // Creating the first context compiles much of Z3, so it overlaps with the start of the main thread.
  interpreter = new Z3Interpreter();
  parentPort?.on('message', (request: InterpreterRequest) => parentPort?.postMessage(handleRequest(request)));
});
