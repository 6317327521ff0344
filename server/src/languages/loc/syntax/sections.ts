import { createDuplicateDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import type { LocSection } from './file';

export const filterSections = (sections: readonly LocSection[], ...keywords: string[]): LocSection[] =>
  sections.filter((section) => keywords.includes(section.keyword.text));

/** Returns a key that is equal for two `Default_sort` or `Interval` sections with the same value. */
function getSettingKey({ operands, bounds }: LocSection): string {
  if (bounds?.body.kind !== 'comparison') return operands.map(({ text }) => text).join();
  const { args, comparators } = bounds.body;
  return [...comparators, ...args.map((arg) => (arg.kind === 'numeral' ? arg.digits : arg.kind))].join();
}

/**
 * Returns the first `keyword` section, if any, and reports duplicates. Another file may repeat the section with the
 * same value.
 */
export function getUniqueSection(
  sections: readonly LocSection[],
  keyword: string,
  diagnostics: Diagnostic[],
): LocSection | undefined {
  const [first, ...repeatedSections] = filterSections(sections, keyword);
  for (const section of repeatedSections)
    if (section.file === first.file || getSettingKey(section) !== getSettingKey(first))
      diagnostics.push(createDuplicateDiagnostic(`\`${keyword}\``, section.header, first.header));
  return first;
}
