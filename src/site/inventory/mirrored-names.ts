import path from 'node:path';

/** The usual names of the right-to-left copy of `cssPath`: `main.min.css` → `main.rtl.min.css`, `main-rtl.min.css` and so on. */
export function mirroredNamesOf(cssPath: string): string[] {
  const [, stem, end] = /^(.*?)((?:[.-]min)?\.css)$/s.exec(cssPath) ?? [];
  return [
    ...['.', '-', '_'].map((mark) => `${stem}${mark}rtl${end}`),
    path.posix.join(cssPath, '../rtl', path.posix.basename(cssPath)),
  ];
}
