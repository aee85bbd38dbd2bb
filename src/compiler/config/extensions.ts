import path from 'node:path';

/**
 * The entry-point folder of a `NodePackageImporter`, or undefined for any other value. The class has no public member
 * and keeps the folder under a symbol. `instanceof` would load Sass, and would miss a second copy of the library.
 */
export function entryPointOf(importer: unknown): string | undefined {
  const object: Record<symbol, unknown> = Object(importer);
  if ('canonicalize' in object || 'findFileUrl' in object) return undefined;
  return Object.getOwnPropertySymbols(object)
    .map((key) => object[key])
    .find((value): value is string => typeof value === 'string' && path.isAbsolute(value));
}
