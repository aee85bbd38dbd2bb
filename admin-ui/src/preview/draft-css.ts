import { cloneLink, linksTo } from '../links.ts';

/** CSS that replaces the published stylesheet at `url`. */
export interface DraftSheet {
  readonly url: string;
  readonly css: string;
}

// A draft goes into an element beside the link, so that the published rules can come back without a reload.
const standIns = new WeakMap<HTMLLinkElement, HTMLLinkElement | HTMLStyleElement>();
const copies = new WeakSet<HTMLLinkElement>();
const loads = new WeakMap<HTMLLinkElement, Promise<void>>();
const replaced = new WeakMap<Document, readonly HTMLLinkElement[]>();

/** Shows these sheets in this document alone, and all others as they are published. */
export async function showDrafts(page: Document, sheets: readonly DraftSheet[], signal: AbortSignal): Promise<void> {
  const drafts = sheets.flatMap(({ url, css }) =>
    linksTo(page, url)
      .filter((link) => !copies.has(link) && !link.disabled && !link.relList.contains('alternate'))
      .map((link) => ({ link, css: css.replace(/^\uFEFF/, '') })),
  );
  await Promise.all(drafts.map(({ link }) => loads.get(link) ?? addCopy(link)));
  if (signal.aborted) return;
  switchDrafts(page, false);
  for (const { link, css } of drafts) {
    const sheet = standIns.get(link)?.sheet;
    if (!sheet || !standIns.get(link)?.matches('link') || !replaceRules(sheet, css)) writeStyle(link, css);
  }
  const links = drafts.map(({ link }) => link);
  replaced.set(page, links);
  switchDrafts(page, true);
}

/** The sheets that decide what the page has from the stylesheet at `url`: the drafts if there are any, else the published ones. */
export function sheetsShown(page: Document, url: string): CSSStyleSheet[] {
  return linksTo(page, url)
    .filter((link) => !copies.has(link))
    .flatMap((link) => (replaced.get(page)?.includes(link) ? standIns.get(link) : link)?.sheet ?? []);
}

/** The published sheets of the stylesheet at `url`, also while a draft stands in for them. */
export function sheetsPublished(page: Document, url: string): CSSStyleSheet[] {
  return linksTo(page, url).flatMap((link) => (copies.has(link) ? [] : (link.sheet ?? [])));
}

/** Reads from the page as it is published. The draft is back before the browser paints. */
export function readPublished<Result>(page: Document, read: () => Result): Result {
  switchDrafts(page, false);
  try {
    return read();
  } finally {
    switchDrafts(page, true);
  }
}

function switchDrafts(page: Document, on: boolean): void {
  for (const link of replaced.get(page) ?? []) {
    const draft = standIns.get(link)?.sheet;
    // Where the host's CSP forbids the <style>, the published CSS is better than none.
    if (!draft) continue;
    draft.disabled = !on;
    if (link.sheet) link.sheet.disabled = on;
  }
}

// In a copy of the link the draft keeps its position in the cascade and its relative URLs, and no CSP objects to it.
function addCopy(link: HTMLLinkElement): Promise<void> {
  const copy = cloneLink(link);
  copy.removeAttribute('id');
  const loaded = new Promise<void>((resolve) => {
    copy.onload = copy.onerror = () => {
      if (copy.sheet) copy.sheet.disabled = true;
      resolve();
    };
  });
  copies.add(copy);
  standIns.set(link, copy);
  loads.set(link, loaded);
  link.after(copy);
  return loaded;
}

function replaceRules(sheet: CSSStyleSheet, css: string): boolean {
  try {
    const rules = sheet.cssRules;
    const kept = [...rules].findLastIndex((rule) => 'styleSheet' in rule) + 1;
    while (rules.length > kept) sheet.deleteRule(rules.length - 1);
    // insertRule takes one rule. Inside this one the draft's own @charset and @import are ignored.
    sheet.insertRule(`@media all{${css}\n}`, kept);
    return true;
  } catch {
    // The rules of a sheet from another origin are closed to scripts.
    return false;
  }
}

function writeStyle(link: HTMLLinkElement, css: string): void {
  const style = link.ownerDocument.createElement('style');
  style.nonce = link.nonce ?? '';
  style.media = link.media;
  style.textContent = css.replace(/url\((["']?)(?![a-z][\w+.-]*:|#)([^"')\s]+)\1\)/gi, (whole, _quote, path: string) =>
    URL.canParse(path, link.href) ? `url("${new URL(path, link.href)}")` : whole,
  );
  standIns.get(link)?.replaceWith(style);
  standIns.set(link, style);
}
