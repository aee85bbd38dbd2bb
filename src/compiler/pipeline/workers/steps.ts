// The steps after Sass, in their order. They run in a worker thread, on one parse of the CSS.
import postcss, { type Root } from 'postcss';
import type { CssStep } from '../../config/transform.ts';
import { KEPT_MARK } from '../../syntax/directives.ts';
import { type MappedCss, print } from './mappings.ts';
import { replaceUrls } from './urls.ts';

/** What is to be done to the CSS. A step that is not named is left out. */
export interface Steps {
  /** What takes the place of each relative URL, in the order of `findUrls`. */
  urls?: readonly (string | undefined)[];
  /** Mirrors the CSS, which is in this style, for right-to-left pages. */
  mirror?: 'compressed' | 'expanded';
  /** The steps that source transforms have added. */
  custom?: readonly CssStep[];
  /** The browsers that get their vendor prefixes. */
  prefixes?: readonly string[];
  /** Removes the comments that we brought through Sass's compression only for the earlier steps. */
  dropDirectives?: boolean;
}

/** The CSS after the steps, and what is wrong with its directives for mirroring. */
type Result = MappedCss & { readonly complaints: readonly string[] };

/** `css` after `steps`. A step's library is loaded only if the step is taken. */
export async function applySteps({ css, map, steps }: MappedCss & { readonly steps: Steps }): Promise<Result> {
  const root = postcss.parse(css, { map: false });
  if (steps.urls) replaceUrls(root, steps.urls);
  const complaints = steps.mirror ? (await import('./mirror.ts')).mirror(root, steps.mirror === 'compressed') : [];
  for (const { module, input } of steps.custom ?? []) (await import(module)).apply(root, input);
  if (steps.prefixes) (await import('./autoprefix.ts')).autoprefix(root, steps.prefixes);
  if (steps.dropDirectives) dropDirectives(root);
  return { ...print(root, map), complaints };
}

function dropDirectives(root: Root): void {
  root.walkComments((comment) => {
    if (!comment.text.startsWith(KEPT_MARK) && !/^!?\s*autoprefixer( grid)?:/i.test(comment.text)) return;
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
