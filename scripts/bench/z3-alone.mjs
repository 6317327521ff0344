// Runs the z3-solver package directly, on an SMT-LIB file or, without an argument, on one trivial assertion.
import { readFileSync } from 'node:fs';
import { init } from 'z3-solver';

const [file] = process.argv.slice(2);
const script = file ? readFileSync(file, 'utf8').replace('(check-sat)', '') : '(declare-const x Int) (assert (> x 0))';
const { Z3, em } = await init();
const context = Z3.mk_context(Z3.mk_config());
const solver = Z3.mk_solver(context);
Z3.solver_inc_ref(context, solver);
// Pass the text on the heap. The package would copy it onto the stack, which a long script overflows.
const bytes = new TextEncoder().encode(`${script}\0`);
const address = em._malloc(bytes.length);
new Uint8Array(em.HEAPU32.buffer).set(bytes, address);
em._Z3_solver_from_string(context, solver, address);
console.log(['unsat', 'unknown', 'sat'][(await Z3.solver_check(context, solver)) + 1]);
process.exit(0);
