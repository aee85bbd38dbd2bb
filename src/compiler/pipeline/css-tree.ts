import postcss, { type Root } from 'postcss';
import { failure } from '../../shared/compile-error.ts';
import { messageOf } from '../../shared/error.ts';
import type { Draft } from './compilation.ts';

/** Compiled CSS as a tree. */
export function parseCss(css: string): Root {
  try {
    return postcss.parse(css, { map: false });
  } catch (error) {
    throw failure('CSS_UNREADABLE', { cause: messageOf(error) });
  }
}

/** Makes `root`, which was parsed from the draft and then changed, the draft's CSS. The map follows. */
export function saveCss(draft: Draft, root: Root): void {
  const { css, map } = root.toResult({ map: draft.map !== null && { inline: false, annotation: false, prev: false } });
  draft.update(css, map);
}

/** Lets `edit` change the draft's CSS as a tree. */
export function editCss(draft: Draft, edit: (root: Root) => void): void {
  const root = parseCss(draft.css);
  edit(root);
  saveCss(draft, root);
}
