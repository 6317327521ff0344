// Runs the command of `verify --solver`.
import { spawnSync } from 'node:child_process';
import type { ExternalSolver } from '../api/certificates/check-stored';
import { getErrorMessage } from './exit';

/** Runs `command` through the shell for each query. Output with an error, or without exactly one answer, is a failure. */
export const createExternalSolver =
  (command: string, timeoutSeconds: number): ExternalSolver =>
  (script) => {
    const { stdout, status, signal, error } = spawnSync(command, {
      shell: true,
      input: script,
      encoding: 'utf8',
      timeout: Math.ceil(timeoutSeconds * 1000),
      killSignal: 'SIGKILL',
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    if (error && 'code' in error && error.code === 'ETIMEDOUT') return { code: 'timeout', timeoutSeconds };
    if (status === null) return { code: 'solver-failure', detail: error ? getErrorMessage(error) : `signal ${signal}` };
    const lines = stdout.split('\n').map((line) => line.trim());
    // After an error a solver continues with other assertions than those of the script.
    const errorLine = lines.find((line) => /\(\s*error/.test(line));
    if (errorLine !== undefined) return { code: 'solver-failure', detail: errorLine };
    const answers = lines.filter((line) => line === 'sat' || line === 'unsat' || line === 'unknown');
    return answers.length === 1
      ? answers[0]
      : {
          code: 'solver-failure',
          detail: `\`${command}\` printed ${answers.length} answers and exited with ${status}`,
        };
  };
