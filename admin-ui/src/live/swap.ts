import type { LiveLink } from '../../../src/shared/types/index.ts';
import { cloneLink, linksAt } from '../links.ts';

/** Links whose successor is still loading. */
const leaving = new WeakSet<HTMLLinkElement>();

/** Brings the page's links up to date, and adds those that it lacks, as after a first build that had failed. */
export function showStylesheets(links: readonly LiveLink[]): void {
  for (const [at, link] of links.entries()) {
    const present = linksAt(document, link.paths);
    if (present.length > 0) swap(present, link);
    else if (link.isWanted) add(link, links.slice(at + 1));
  }
}

/** The new link goes in front of the `later` pairs' links, so that the cascade is that of a fresh page. */
function add({ url, media }: LiveLink, later: readonly LiveLink[]): void {
  const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: url, media: media ?? '' });
  link.nonce = document.querySelector<HTMLScriptElement>('script[src*="/live.js"]')?.nonce ?? '';
  const laterPaths = later.flatMap(({ paths }) => paths);
  const [next] = linksAt(document, laterPaths);
  if (next) next.before(link);
  else document.head.append(link);
}

/** The old CSS stays until the new one is there. */
function swap(present: readonly HTMLLinkElement[], { url, paths }: LiveLink): void {
  for (const link of present) {
    const { href } = new URL(url, link.href);
    if (link.href === href || leaving.has(link) || link.dataset.themeScss === 'keep') continue;
    // The browser does not load a disabled link, so there is nothing to wait for.
    if (link.disabled) pointAt(link, href);
    else replace(link, href, paths);
  }
}

function replace(link: HTMLLinkElement, href: string, paths: readonly string[]): void {
  const next = cloneLink(link);
  pointAt(next, href);
  const arrived = preload(link, href);
  const removeOlder = (): void => {
    // Quick saves leave a chain of links, of which some may never have loaded.
    const chain = linksAt(document, paths).filter((other) => other.href.startsWith(new URL(href).origin));
    for (const old of chain.slice(0, chain.indexOf(next) + 1)) if (old !== next && leaving.has(old)) old.remove();
  };
  next.onload = removeOlder;
  next.onerror = async () => {
    if (hasRules(next) || (await arrived)) return removeOlder();
    next.remove();
    if (!leaving.has(next)) leaving.delete(link);
  };
  leaving.add(link);
  link.after(next);
}

/** A link reports an error too if only an `@import` in it fails, such as a blocked web font. Its own rules then apply. */
function hasRules(link: HTMLLinkElement): boolean {
  try {
    return Boolean(link.sheet?.cssRules.length);
  } catch {
    // The rules of a sheet from another origin are closed to scripts.
    return false;
  }
}

/**
 * Whether the file itself arrives, for a sheet whose rules are closed. A preload shares its request with the link,
 * and does not follow imports, except in Firefox.
 */
function preload(link: HTMLLinkElement, href: string): Promise<boolean> {
  const probe = document.createElement('link');
  Object.assign(probe, { rel: 'preload', as: 'style', href, nonce: link.nonce, crossOrigin: link.crossOrigin });
  return new Promise<boolean>((resolve) => {
    probe.onload = () => resolve(true);
    probe.onerror = () => resolve(false);
    link.after(probe);
  }).finally(() => probe.remove());
}

function pointAt(link: HTMLLinkElement, href: string): void {
  // The integrity value describes the old CSS, and the browser would refuse the new one.
  link.removeAttribute('integrity');
  link.href = href;
}
