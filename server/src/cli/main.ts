#!/usr/bin/env node
import { startProgram } from './start';

startProgram(process.argv.slice(2));
