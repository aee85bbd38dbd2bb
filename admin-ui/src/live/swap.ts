import { linksTo } from '../links.ts';

/** Links whose successor is still loading. */
const leaving = new WeakSet<HTMLLinkElement>();

/** Points the page's links to this stylesheet at `url`. The old CSS stays until the new one is there. */
export function swapStylesheet(url: string): void {
  for (const link of linksTo(document, url)) {
    const { href } = new URL(url, link.href);
    if (link.href === href || leaving.has(link)) continue;
    // The browser does not load a disabled link, so there is nothing to wait for.
    if (link.disabled) pointAt(link, href);
    else replace(link, href);
  }
}

function replace(link: HTMLLinkElement, href: string): void {
  const next = copyOf(link, href);
  const arrived = preload(link, href);
  const removeOlder = (): void => {
    // Quick saves leave a chain of links, of which some may never have loaded.
    const chain = linksTo(document, href).filter((other) => other.href.startsWith(new URL(href).origin));
    for (const old of chain.slice(0, chain.indexOf(next) + 1)) if (old !== next && leaving.has(old)) old.remove();
  };
  next.onload = removeOlder;
  next.onerror = async () => {
    if (await arrived) return removeOlder();
    next.remove();
    if (!leaving.has(next)) leaving.delete(link);
  };
  leaving.add(link);
  link.after(next);
}

/**
 * Whether the file itself arrives. A stylesheet link reports an error too if only an `@import` in it fails, such as
 * a blocked web font. A preload does not follow imports, and shares its request with the link.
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

/** A clone keeps the nonce of its original. */
function copyOf(link: HTMLLinkElement, href: string): HTMLLinkElement {
  const copy = link.cloneNode() as HTMLLinkElement;
  pointAt(copy, href);
  return copy;
}

function pointAt(link: HTMLLinkElement, href: string): void {
  // The value describes the old CSS, and the browser would refuse the new one.
  link.removeAttribute('integrity');
  link.href = href;
}
