import { withoutLook } from '../../../src/shared/look-path.ts';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { cloneLink } from '../links.ts';

/** The admin's own requests may get a look, by a share link, their host or the time. This takes it off the page. */
export async function showSiteDesign(page: Document, pairs: readonly PairStatus[]): Promise<void> {
  for (const bar of page.querySelectorAll('[data-tscss-share]')) bar.remove();
  const links = [...page.querySelectorAll<HTMLLinkElement>('link[rel~="stylesheet"][href*=".look-"]')];
  await Promise.all(
    links.map((link) => {
      const path = withoutLook(pathOf(link.href));
      const pair = pairs.find(({ url }) => pathOf(url) === path);
      return pair && replace(link, pair.url);
    }),
  );
}

async function replace(link: HTMLLinkElement, url: string): Promise<void> {
  // The integrity value describes the look's CSS.
  const copy = cloneLink(link);
  copy.removeAttribute('integrity');
  copy.href = new URL(url, location.href).href;
  const loaded = new Promise((resolve) => {
    copy.onload = copy.onerror = resolve;
  });
  link.after(copy);
  // The browser does not load a disabled link.
  if (!link.disabled) await loaded;
  link.remove();
}

function pathOf(url: string): string {
  return URL.parse(url, location.href)?.pathname ?? '';
}
