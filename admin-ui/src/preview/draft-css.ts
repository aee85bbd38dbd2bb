import type { Preview } from '../../../src/shared/types.ts';
import { linksTo } from '../links.ts';

const standIns = new WeakMap<HTMLLinkElement, HTMLStyleElement>();

/** Puts a draft's CSS in the place of the published one, in this document alone. */
export function applyDraft(page: Document, { url, css }: Preview): void {
  const text = css.replace(/^\uFEFF/, '');
  for (const link of linksTo(page, url)) {
    if (link.disabled && !standIns.has(link)) continue;
    if (standIns.has(link) || !link.sheet || !replaceRules(link.sheet, text)) standIn(link, text);
  }
}

// In the linked sheet the draft keeps its place in the cascade and its relative URLs, and no CSP objects to it.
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

function standIn(link: HTMLLinkElement, css: string): void {
  const style = standIns.get(link) ?? link.ownerDocument.createElement('style');
  standIns.set(link, style);
  style.nonce = link.nonce ?? '';
  style.media = link.media;
  style.textContent = css.replace(/url\((["']?)(?![a-z][\w+.-]*:|#)([^"')\s]+)\1\)/gi, (whole, _quote, path: string) =>
    URL.canParse(path, link.href) ? `url("${new URL(path, link.href)}")` : whole,
  );
  link.after(style);
  // Where the host's CSP forbids the <style>, the published CSS is better than none.
  link.disabled = style.sheet !== null;
}
