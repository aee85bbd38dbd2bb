import { fileURLToPath, pathToFileURL } from 'node:url';
import type { ImporterResult } from 'sass-embedded';
import { encodePath } from '../../shared/paths.ts';
import type { TextImporter } from '../config/extensions.ts';
import type { HookRunner } from '../config/plugin.ts';
import type { Roots } from '../config/roots.ts';

const SCHEME = 'plugin:';

/** Wraps the `importNotFound` hook as an importer, so that a freshness check can call it again like any other. */
export function fallbackImporter(hooks: HookRunner, roots: Roots): TextImporter {
  const texts = new Map<string, ImporterResult>();
  return {
    async canonicalize(url, { containingUrl }) {
      // Sass first tries an import relative to the importing text. A plugin's text has no neighbours to find.
      if (url.startsWith(SCHEME)) return null;
      const from = containingUrl?.protocol === 'file:' ? roots.name(fileURLToPath(containingUrl)) : null;
      const answer = await hooks.first('importNotFound', url, from);
      if (!answer) return null;
      if ('file' in answer) return pathToFileURL(roots.absolute(answer.file));
      const canonical = new URL(SCHEME + encodePath(url));
      texts.set(canonical.href, { contents: answer.contents, syntax: answer.syntax ?? 'scss' });
      return canonical;
    },
    load: (url) => texts.get(url.href) ?? null,
  };
}
