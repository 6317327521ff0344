import { InterpreterClient, Pool } from '../api/pool';
import { EXIT, getErrorMessage } from './exit';
import { handleClosedPipes, printError } from './output';

/**
 * Runs the command line `args`. Z3 has the longest load time, so it is started before the rest of the program is
 * loaded.
 */
export function startProgram(args: readonly string[]): void {
  const [pool, interpreter] = [new Pool(), new InterpreterClient()];
  if (args[0] === 'check' || args[0] === 'reduce') pool.preloadSolver();
  if (args[0] === 'solve') interpreter.start();
  handleClosedPipes();

  import('./program')
    .then(({ runProgram }) => runProgram(args, pool, interpreter))
    .catch((error: unknown) => {
      printError(getErrorMessage(error));
      process.exitCode = EXIT.badInput;
    })
    .finally(() => {
      pool.dispose();
      interpreter[Symbol.dispose]();
    });
}
