export interface Settings {
  /** The time limit for each task, in seconds. */
  readonly timeout: number;
  /** The maximum number of solver processes. 0 selects the default. */
  readonly jobs: number;
  readonly checkOn: 'save' | 'change' | 'demand';
  readonly codeLens: boolean;
  readonly inlayHints: { readonly values: boolean; readonly formulas: boolean; readonly costs: boolean };
  readonly smtlib: { readonly enable: boolean };
}

const DEFAULTS: Settings = {
  timeout: 10,
  jobs: 0,
  checkOn: 'save',
  codeLens: true,
  inlayHints: { values: true, formulas: true, costs: true },
  smtlib: { enable: true },
};

const getField = (object: unknown, name: string): unknown =>
  typeof object === 'object' && object !== null ? (object as Record<string, unknown>)[name] : undefined;

/** Returns the `loclens` section of `rawSettings`. Clients send settings both with and without that wrapper. */
const getSection = (rawSettings: unknown): unknown => getField(rawSettings, 'loclens') ?? rawSettings;

/**
 * Returns true if `rawSettings` has a LocLens setting. Some editors send an empty change, or the settings of other
 * servers.
 */
export const hasSettings = (rawSettings: unknown): boolean =>
  Object.keys(DEFAULTS).some((name) => getField(getSection(rawSettings), name) !== undefined);

/** Parses `rawSettings`. A missing or invalid setting takes its value from `base`. */
export function readSettings(rawSettings: unknown, base = DEFAULTS): Settings {
  const section = getSection(rawSettings);
  const [timeout, jobs, checkOn] = ['timeout', 'jobs', 'checkOn'].map((name) => getField(section, name));
  const isEnabled = (...path: string[]): boolean =>
    [section, base].map((source) => path.reduce(getField, source)).find((value) => typeof value === 'boolean') ?? true;
  return {
    timeout: typeof timeout === 'number' && timeout > 0 ? timeout : base.timeout,
    jobs: typeof jobs === 'number' && Number.isInteger(jobs) && jobs >= 0 ? jobs : base.jobs,
    checkOn: checkOn === 'change' || checkOn === 'demand' || checkOn === 'save' ? checkOn : base.checkOn,
    codeLens: isEnabled('codeLens'),
    inlayHints: {
      values: isEnabled('inlayHints', 'values'),
      formulas: isEnabled('inlayHints', 'formulas'),
      costs: isEnabled('inlayHints', 'costs'),
    },
    smtlib: { enable: isEnabled('smtlib', 'enable') },
  };
}
