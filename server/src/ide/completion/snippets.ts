const PLACEHOLDER = /\$\{(\d+)(?:[:|]([^,|}]*)[^}]*)?\}|\$\d+/g;

/**
 * Replaces each placeholder of `snippet`, including repeated ones, by its first choice. For editors without snippet
 * support.
 */
export function expandPlaceholders(snippet: string): string {
  const choices = new Map<string | undefined, string>();
  return snippet.replace(PLACEHOLDER, (_, tabStop?: string, choice?: string) => {
    if (choice !== undefined) choices.set(tabStop, choice);
    return choices.get(tabStop) ?? '';
  });
}
