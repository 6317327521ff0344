import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../../package.json';
import { ENGINE_NAMES, type Pool } from '../api/runtime';
import type { InterpreterClient } from '../api/pool';
import { getLanguageFromPath } from '../languages/source';
import { runCheckCommand, type CheckOptions } from './check';
import { EXIT, type ExitCode } from './exit';
import { formatFiles, type FormatOptions } from './format';
import { printReduction, type ReduceOptions } from './reduce';
import { runSolver, type SolveOptions } from './solve';
import { translateZ3Arguments } from './z3-arguments';
import { runVerifyCommand, type VerifyOptions } from './verify';

const FILES_HELP = 'files, directories, or - for standard input';

const EXIT_CODES_HELP = `
Exit code: 2 if the input has errors, else 1 if an expectation fails,
else 3 if a task is undecided, else 0.`;

const VERIFY_EXIT_CODES = `
Exit code: 0 if every task has a certificate that holds and meets its expectation,
2 if the command line is wrong or a specification cannot be read, else 1.`;

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (!Number.isFinite(seconds) || seconds <= 0)
    throw new InvalidArgumentError('Expected a positive number of seconds.');
  return seconds;
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a positive integer.');
  return Number(text);
}

const appendValue = (value: string, values: string[] = []): string[] => [...values, value];

const createLanguageOption = (): Option =>
  new Option('--language <name>', 'the input language, if the file name does not determine it').choices([
    'loc',
    'smtlib',
  ]);

async function setExitCode(code: Promise<ExitCode>): Promise<void> {
  process.exitCode = await code;
}

export async function runProgram(args: readonly string[], pool: Pool, interpreter: InterpreterClient): Promise<void> {
  const program = new Command('loclens')
    .description('Checks specifications with quantified axioms, in .loc, SMT-LIB (.smt2) and VMT-LIB (.vmt) files.')
    .version(version)
    .showHelpAfterError(getLanguageFromPath(args[0] ?? '') ? `Try: loclens check ${args[0]}` : false)
    .exitOverride();

  program
    .command('check')
    .description('report diagnostics, locality and the verdict of every task')
    .argument('<file...>', FILES_HELP)
    .option('--json', 'print a report for scripts')
    .option('--timeout <seconds>', 'the time limit for each task', parseSeconds, 10)
    .option('--task <name>', 'check only this task or invariant; may be repeated', appendValue)
    .option('--strict', 'exit with 1 on a warning about the specification, such as contradictory axioms')
    .option('--strengthen', 'search for clauses that make a failing invariant inductive')
    .option(
      '--budget <units>',
      'limit each task by resource units, about a millisecond each, instead of by wall-clock time',
      parseCount,
    )
    .option('--explain', 'report which methods ran, the cost of each, and the number of instances of each axiom')
    .addOption(new Option('--method <name>', 'run this method alone').choices(ENGINE_NAMES))
    .addOption(new Option('--without <name>', 'do not run this method').choices(ENGINE_NAMES))
    .option('--jobs <count>', 'the maximum number of solver processes; by default the number of cores', parseCount)
    .option('--dump <directory>', 'write each Z3 query to this directory, as an SMT-LIB script')
    .option('--certificates <directory>', 'update NAME.cert.json there for each file NAME, mirroring subdirectories')
    .option('--brief', 'omit the models and cores of tasks that have the expected verdict')
    .addOption(createLanguageOption())
    .addHelpText('after', EXIT_CODES_HELP)
    .action((paths: string[], options: CheckOptions) => setExitCode(runCheckCommand(paths, options, pool)));

  program
    .command('verify')
    .description('check that stored certificates establish the expected verdict of every task')
    .argument('<file>', 'a file, a directory, or - for standard input')
    .argument('<certificates>', 'a file or a directory that check --certificates wrote')
    .option('--json', 'print a report for scripts')
    .option('--task <name>', 'verify only this task or invariant; may be repeated', appendValue)
    .option('--solver <command>', 'run this shell command for each query, instead of the built-in Z3')
    .option(
      '--timeout <seconds>',
      'the time limit for each certificate, or with --solver for each query',
      parseSeconds,
      600,
    )
    .addOption(createLanguageOption())
    .addHelpText('after', VERIFY_EXIT_CODES)
    .action((path: string, certificates: string, options: VerifyOptions) =>
      setExitCode(runVerifyCommand(path, certificates, options, pool)),
    );

  program
    .command('solve')
    .description('run as an SMT-LIB solver, which answers each command as soon as it has read it')
    .argument('[file]', 'a script, or - for standard input', '-')
    .option('--timeout <seconds>', 'the time limit for each check; 0 or by default none', (text) =>
      text === '0' ? 0 : parseSeconds(text),
    )
    .option('--total-timeout <seconds>', 'print timeout and exit after this time; also -T:SECONDS', (text) =>
      text === '0' ? 0 : parseSeconds(text),
    )
    .option(
      '--set <name=value>',
      'set an option, as set-option does; also NAME=VALUE',
      (setting, settings: string[] = []) => [...settings, setting],
    )
    .option('--z3-version', "print the version in Z3's format; also -version")
    .addHelpText('after', "\nZ3's flags -in, -smt2 and -t:MILLISECONDS are accepted too.")
    .action((path: string, options: SolveOptions) => setExitCode(runSolver(path, options, pool, interpreter)));

  program
    .command('reduce')
    .description('show the reduction of a task to a ground problem')
    .argument('<file>', 'a file, or - for standard input')
    .option('--task <name>', 'the task; by default main, or else the first')
    .addOption(new Option('--smt2', 'print the reduced problem as SMT-LIB').conflicts('unreduced'))
    .option('--unreduced', 'print the original problem as SMT-LIB')
    .option('--timeout <seconds>', 'the time limit', parseSeconds, 60)
    .addOption(createLanguageOption())
    .action((path: string, options: ReduceOptions) => setExitCode(printReduction(path, options, pool)));

  program
    .command('fmt')
    .description('format files in place, keeping comments')
    .argument('<file...>', FILES_HELP)
    .option('--declare', 'also rewrite a file in the style of H-PILoT in the declared style')
    .option('--check', 'change nothing, and exit with 1 if a file is not formatted')
    .addOption(createLanguageOption())
    .action((paths: string[], options: FormatOptions) => setExitCode(formatFiles(paths, options)));

  program
    .command('lsp')
    .description('run the language server')
    .option('--stdio', 'communicate over standard input and output (the default)')
    .addOption(new Option('--clientProcessId <pid>').hideHelp())
    .action(async () => (await import('../lsp/main')).runServer());

  try {
    // Under Electron, Commander would misread `process.argv` as that of a packaged application.
    await program.parseAsync(args[0] === 'solve' ? translateZ3Arguments(args) : args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  }
}
