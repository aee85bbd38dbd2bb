// The siblings of a replaced image: the same picture in other rules, and its versions for other screens.

import { list } from 'postcss';
import { declarationsOf } from '../../design/overrides/index.ts';
import { referenceTo } from '../../shared/references.ts';
import type { Leftover } from '../../shared/types/design.ts';
import type { Token } from '../../shared/types/tokens.ts';
import type { TokenScan } from '../tokens/tokens.ts';
import type { Rehearsal } from './rehearsal.ts';
import type { Replaced } from './replaced.ts';

/** The parts of a path that tell for which screen an image is. */
const SCREEN_WORD =
  /^(x*(small|large)|medium|big|tiny|full|x*[sl]|m|sm|md|lg|mobile|phone|tablet|desktop|retina|hd|wide|narrow|portrait|landscape|\dx|\d{3,4}(w|px|x\d{3,4}))$/;
/** A bare number is a width only if screens have it. Others count photos or years. */
const SCREEN_WIDTH =
  /^(320|375|480|576|640|720|750|768|800|960|992|1024|1080|1200|1280|1366|1440|1600|1920|2560|3840)$/;
const MARKS = /(?<=tscss-image-)\d+/g;

/** The images that still reach the CSS in place of one of `replaced`. */
export async function siblingsOf(
  replaced: readonly Replaced[],
  scan: TokenScan,
  rehearsal: Rehearsal,
): Promise<Leftover[]> {
  const leaders = replaced.filter(({ token }) => token.kind === 'image');
  if (leaders.length === 0) return [];
  const unchanged = scan.tokens.filter(
    ({ id, kind, resolved }) =>
      kind === 'image' &&
      !scan.applied.has(id) &&
      resolved === scan.originals.get(id)?.resolved &&
      !leaders.some(({ token }) => token.id === id),
  );
  const slots = await slotsOf([...leaders.map(({ token }) => token), ...unchanged], rehearsal);
  return unchanged.flatMap((token): Leftover | [] => {
    const own = slots.get(token) ?? [];
    const leader =
      leaders.find(({ old }) => pictureOf(old) === pictureOf(token.resolved)) ??
      leaders.find((one) => slots.get(one.token)?.some((slot) => own.includes(slot)));
    if (!leader || own.length === 0) return [];
    const { id, file, line, name, value } = token;
    const fix = { ...leader.needs, [id]: referenceTo({ to: leader.key }) };
    const context = name === value ? value : `${name}: ${value}`;
    return { file, line, value, fix, token: leader.token.name, kind: 'image', context };
  });
}

/**
 * Where each image shows in the CSS, found by compiling with a unique URL for each. A slot is one layer of one property
 * of one selector, under any media query. So the images of an `image-set()` share a slot, and an overlay has its own.
 */
async function slotsOf(images: readonly Token[], rehearsal: Rehearsal): Promise<Map<Token, string[]>> {
  const css = await rehearsal.cssWith(
    Object.fromEntries(images.map(({ id }, at) => [id, `url("/tscss-image-${at}")`])),
  );
  const slots = new Map(images.map((token): [Token, string[]] => [token, []]));
  for (const [key, values] of await declarationsOf(css)) {
    if (!values.includes('tscss-image-')) continue;
    const target = key.replace(/@[^{]*\{|-image$/g, '');
    for (const value of list.split(values, [';'], true)) {
      // Layers are counted from the back, since the picture is the last and overlays come and go before it.
      for (const [depth, layer] of list.comma(value).reverse().entries())
        for (const mark of layer.match(MARKS) ?? [])
          slots.get(images[Number(mark)] as Token)?.push(`${target} ${depth}`);
    }
  }
  return slots;
}

/** What the URLs of all versions of a picture share: `img hero` for `img/hero.jpg` and `img/small/hero@2x.webp`. */
function pictureOf(url: string): string {
  const path = url.toLowerCase().replace(/^url\(|\.\w+([?#].*)?["']?\)?$/g, '');
  const words: readonly string[] = path.match(/[\p{L}\d]+/gu) ?? [];
  // A file that is only called `small.jpg` keeps that name, or all such files in a folder would be one picture.
  const name = path.slice(path.lastIndexOf('/') + 1).match(/[\p{L}\d]+/u)?.[0];
  return words.filter((word) => word === name || !(SCREEN_WORD.test(word) || SCREEN_WIDTH.test(word))).join(' ');
}
