/**
 * The ids of the server commands that lenses and code actions invoke. The arguments are the file's URI, then task
 * names.
 */
export const COMMANDS = {
  check: 'loclens.server.check',
  recheck: 'loclens.server.recheck',
  cancel: 'loclens.server.cancel',
  showModel: 'loclens.server.showModel',
  showReduction: 'loclens.server.showReduction',
  insertResults: 'loclens.server.mend',
  findConstraint: 'loclens.server.findConstraint',
} as const;

export interface Invocation {
  readonly command: keyof typeof COMMANDS;
  readonly tasks: readonly string[];
}
