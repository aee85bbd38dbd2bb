// The `<style>` and `<script>` tags for a page's head.
import fs from 'node:fs';
import { escapeHtml } from '../../shared/escape.ts';
import { digest } from '../../shared/hash.ts';
import { ASSET_BASE } from '../layout.ts';
import type { Nonce } from '../service.ts';

const BUILT_RUNTIME = new URL('../../../dist/components/browser/runtime.js', import.meta.url);

let runtime: string | undefined;

/** The styles of the component `name`, whose assets are at `publicUrl`. The runtime knows them by their hash. */
export function styleTag(name: string, css: string, publicUrl: string, nonce: Nonce | undefined): string {
  const text = css.replaceAll(ASSET_BASE, () => `${publicUrl}/`).replace(/<\/(?=style)/gi, '<\\/');
  return `<style data-icecube-style="${escapeHtml(name)}" data-hash="${digest(css)}"${nonceAttribute(nonce)}>${text}</style>`;
}

/** The browser's runtime, started with the URL of each component's module. */
export function runtimeFor(modules: readonly (readonly [name: string, url: string])[]): string {
  runtime ??= fs.readFileSync(BUILT_RUNTIME, 'utf8').replace(/^ +/gm, '');
  const literal = (text: string): string => JSON.stringify(text).replaceAll('<', '\\u003c');
  const loaders = modules.map(([name, url]) => `[${literal(name)}, () => import(${literal(url)})],\n`);
  return `${runtime}start(new Map([\n${loaders.join('')}]));\n`;
}

/** The runtime in the page itself. */
export function inlineScriptTag(code: string, nonce: Nonce | undefined): string {
  return `<script type="module" data-icecube-runtime${nonceAttribute(nonce)}>${code}</script>`;
}

/** The entry that Vite has built. Vite takes the nonce for what it loads from the `<meta>`. */
export function viteScriptTag(url: string, nonce: Nonce | undefined): string {
  const attribute = nonceAttribute(nonce);
  const meta = attribute && `<meta property="csp-nonce"${attribute}>`;
  return `${meta}<script type="module" src="${escapeHtml(url)}"${attribute}></script>`;
}

function nonceAttribute(given: Nonce | undefined): string {
  const nonce = typeof given === 'string' ? given : given?.nonce;
  return nonce ? ` nonce="${escapeHtml(nonce)}"` : '';
}
