// A separate module, so that the command line can spawn a solver process before it loads the other modules.
export { Pool } from '../runtime/pool';
export { InterpreterClient } from '../runtime/interpreter-client';
