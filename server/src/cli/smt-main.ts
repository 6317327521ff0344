#!/usr/bin/env node
// `loclens-smt` is `loclens solve`, for clients that take the path of a solver and no subcommand.
import { startProgram } from './start';

startProgram(['solve', ...process.argv.slice(2)]);
