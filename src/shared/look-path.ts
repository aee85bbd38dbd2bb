// A look's CSS file lies beside the site's own, so that relative URLs hold. Its name has the look's id: `main.look-<id>.css`.
// These functions take a `cssPath`, or a URL path that ends with one.

const LOOK_MARK = /\.look-([\da-f]{24})(?=\.css$)/;

/** The id of the look that `path` belongs to, if it belongs to one. */
export function lookIdIn(path: string): string | undefined {
  return LOOK_MARK.exec(path)?.[1];
}

/** The path of the same stylesheet in the look `id`. */
export function inLook(path: string, id: string): string {
  return path.replace(/\.css$/, `.look-${id}.css`);
}

/** The path of the site's own stylesheet, for a path that may be a look's. */
export function withoutLook(path: string): string {
  return path.replace(LOOK_MARK, '');
}

/** A copy of `data`, such as a diagnostic, whose texts name the site's own stylesheets in place of a look's. */
export function withoutLooksIn<Data extends object | null>(data: Data): Data {
  return JSON.parse(JSON.stringify(data).replace(/\.look-[\da-f]{24}(?=\.css)/g, ''));
}
