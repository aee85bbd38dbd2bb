/** A stretch of a script that depends on where the script stands: a quoted specifier, or `import.meta`. */
export interface Reference {
  readonly kind: 'static' | 'dynamic' | 'meta';
  readonly start: number;
  readonly end: number;
  readonly specifier: string;
}

/** A JavaScript module that can be moved. */
export interface Script {
  readonly text: string;
  readonly references: readonly Reference[];
}

/** The text of `script`, with those references replaced for which `replace` returns code. No line moves. */
export function relocate({ text, references }: Script, replace: (reference: Reference) => string | undefined): string {
  return references.reduceRight((moved, reference) => {
    const code = replace(reference);
    return code === undefined ? moved : moved.slice(0, reference.start) + code + moved.slice(reference.end);
  }, text);
}
