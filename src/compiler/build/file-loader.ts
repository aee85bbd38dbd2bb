import path from 'node:path';
import { z } from 'zod';
import { dataUrl, isAsset } from '../../shared/media-type.ts';
import { validate } from '../../shared/validation.ts';
import type { Plugin } from '../config/plugin.ts';

/** Which files `fileLoader` takes, and what it makes of them. */
export interface FileLoaderOptions {
  /** Matched against the file's path. Default: images and fonts. */
  readonly test?: RegExp;
  /** Files of up to this many bytes are inlined. Default: 8192. */
  readonly limit?: number;
  /** The media type of inlined files. Default: by extension. */
  readonly mimetype?: string;
  /** Where a copy goes, with `[path]`, `[name]`, `[ext]` and `[hash]`. Default: `assets/[name].[hash].[ext]`. */
  readonly name?: string;
}

const schema = z.strictObject({
  test: z.instanceof(RegExp).optional(),
  limit: z.number().default(8192),
  mimetype: z.string().optional(),
  name: z.string().min(1, 'REQUIRED').default('assets/[name].[hash].[ext]'),
});

/** A plugin that inlines the small files behind `url()`, and copies the larger ones into the public folder. */
export function fileLoader(options: FileLoaderOptions = {}): Plugin {
  const { test, limit, mimetype, name } = validate(schema, options, 'INVALID_OPTIONS');
  return {
    name: 'fileLoader',
    version: [test, limit, mimetype, name],
    // The text of this hook, with its comments, is in the settings hash. Any edit of it ends every restore.
    extractAsset(reference, sheet) {
      const { file, suffix } = reference;
      // Unlike `test`, `search` keeps no state between calls when the pattern is global.
      if (test ? file.search(test) < 0 : !isAsset(file)) return undefined;
      const { content } = reference;
      // A suffix picks a font or a symbol from the file, which a data URL cannot do in every browser.
      if (content.length <= limit && suffix === '') return dataUrl(file, content, mimetype);
      return sheet.addAsset({ name: file, path: fill(name, file), content });
    },
  };
}

function fill(pattern: string, file: string): string {
  const { dir, name, ext } = path.posix.parse(file);
  const folders = dir.split('/').filter((part) => part && !part.startsWith('.') && part !== 'node_modules');
  const parts: Record<string, string> = { path: folders.map((part) => `${part}/`).join(''), name, ext: ext.slice(1) };
  return pattern.replace(/\[(path|name|ext)\]/g, (_, part: string) => parts[part] as string);
}
