import { linksTo } from '../links.ts';

/** Links whose successor is still loading. */
const leaving = new WeakSet<HTMLLinkElement>();

/** Points the page's links to this stylesheet at `url`. The old CSS stays until the new one is there. */
export function swapStylesheet(url: string): void {
  for (const link of linksTo(document, url)) {
    const { href } = new URL(url, link.href);
    if (link.href === href || leaving.has(link)) continue;
    const next = link.cloneNode() as HTMLLinkElement;
    next.removeAttribute('integrity');
    next.href = href;
    next.onload = () => {
      // Quick saves leave a chain of links, of which some may never have loaded.
      const chain = linksTo(document, url);
      for (const old of chain.slice(0, chain.indexOf(next) + 1)) if (old !== next && leaving.has(old)) old.remove();
    };
    next.onerror = () => {
      next.remove();
      if (!leaving.has(next)) leaving.delete(link);
    };
    leaving.add(link);
    link.after(next);
  }
}
