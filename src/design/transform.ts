// What a design needs done to the CSS after Sass.

import type { Compilation } from '../compiler/pipeline/compilation.ts';
import { outputFile } from '../files/write.ts';
import { compileError } from '../shared/error.ts';
import { BARE_COLOR, SVG_URL } from './mend.ts';
import { fontFaces, isUsedIn, pathOfUpload } from './uploads/usage.ts';

/** A quoted family that is no row of identifiers, and so means nothing without its quotes: `"Baloo 2"`. */
const NEEDS_QUOTES = /(?<=["'])(?=[^"']*(?:\s\d|[.&+]))\p{L}[\p{L}\d .&+-]*(?=["'])/gu;

/** Adds the uploads that the CSS uses to its assets, and a `@font-face` for each font among them. */
export async function addUploads(compilation: Compilation): Promise<void> {
  const { config, job } = compilation;
  const used = Object.entries(config.uploads ?? {}).filter(
    ([name, upload]) =>
      compilation.css.includes(pathOfUpload(upload).split('/')[1] as string) || isUsedIn(compilation.css, name, upload),
  );
  // A compile that only looks at the CSS has no need for the bytes.
  for (const [name, upload] of config.readUpload ? used : []) {
    const content = await config.readUpload?.(upload.hash);
    if (!content) throw compileError('UPLOAD_LOST', { name });
    compilation.assets.set(pathOfUpload(upload), outputFile(pathOfUpload(upload), content));
  }
  const fonts = used.map(([, upload]) => upload).filter(({ font }) => font);
  compilation.css += fontFaces(fonts, job.target, config.outputStyle);
}

/** Queues the step that mends the design's values, if a quick look at the CSS shows that there is anything to mend. */
export function queueMending({ config, css, steps }: Compilation): void {
  const values = [...Object.values(config.overrides ?? {}), ...Object.values(config.variables)];
  if (values.length === 0 || !config.mendsValues) return;
  const families = [...new Set(values.flatMap((value) => value.match(NEEDS_QUOTES) ?? []))].filter((family) =>
    css
      .split(family)
      .slice(1)
      .some((rest) => !/^["']/.test(rest)),
  );
  if (families.length > 0 || css.match(SVG_URL)?.some((url) => url.search(BARE_COLOR) >= 0)) steps.mend = families;
}
