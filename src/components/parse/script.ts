/**
 * A span of a script whose meaning depends on the script's location.
 * - `static`, `dynamic`: the text between the quotes of an import.
 * - `url`: the same in `new URL('…', import.meta.url)`.
 * - `keyword`: the word `import` in `import()` and `import.meta`.
 */
export interface ScriptImport {
  readonly kind: 'static' | 'dynamic' | 'url' | 'keyword';
  readonly start: number;
  readonly end: number;
  readonly value: string;
}

/** A JavaScript module with its references to other files, so that they can be rewritten for another folder. */
export interface Script {
  readonly text: string;
  readonly references: readonly ScriptImport[];
}

/** The text of `script`, with those references replaced for which `replace` returns a value. No line moves. */
export function relocate(
  { text, references }: Script,
  replace: (reference: ScriptImport) => string | undefined,
): string {
  return references.reduceRight((moved, reference) => {
    const value = replace(reference)?.replace(/[\\'"`]|\$(?=\{)/g, '\\$&');
    return value === undefined ? moved : moved.slice(0, reference.start) + value + moved.slice(reference.end);
  }, text);
}
