// The steps after Sass, in their order. They run in a worker thread, on one parse of the CSS.
import postcss, { type Root } from 'postcss';
import { DIRECTIVE } from '../../syntax/directives.ts';
import { type MappedCss, print } from './mappings.ts';
import { mend } from './mend.ts';
import { replaceUrls } from './urls.ts';

/** What is to be done to the CSS. A step that is not named is left out. */
export interface Steps {
  /** What takes the place of each relative URL, in the order of `findUrls`. */
  urls?: readonly (string | undefined)[];
  /** Mends the design's values, and among them these font families. */
  mend?: readonly string[];
  /** The browsers that get their vendor prefixes. */
  prefixes?: readonly string[];
  /** Takes out the comments that only got through compression to direct the steps before. */
  dropDirectives?: boolean;
}

/** `css` after `steps`. A step's library is loaded only if the step is taken. */
export async function transform({ css, map, steps }: MappedCss & { readonly steps: Steps }): Promise<MappedCss> {
  const root = postcss.parse(css, { map: false });
  if (steps.urls) replaceUrls(root, steps.urls);
  if (steps.mend) mend(root, steps.mend);
  if (steps.prefixes) (await import('./autoprefix.ts')).autoprefix(root, steps.prefixes);
  if (steps.dropDirectives) dropDirectives(root);
  return print(root, map);
}

function dropDirectives(root: Root): void {
  root.walkComments((comment) => {
    if (!DIRECTIVE.test(comment.text.replace(/^!\s*/, ''))) return;
    let { parent } = comment;
    if (parent) parent.raws.semicolon = false;
    comment.remove();
    // Sass would not have written a rule that has nothing else.
    while (parent && parent !== root && parent.nodes?.length === 0) {
      const empty = parent;
      parent = empty.parent as typeof parent;
      empty.remove();
    }
  });
}
