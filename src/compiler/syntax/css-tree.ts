import { createRequire } from 'node:module';
import type { default as postcss, Root } from 'postcss';
import { compileError, messageOf } from '../../shared/error.ts';

/** Compiled CSS as a tree. The parser is loaded on first use. */
export function parseCss(css: string): Root {
  try {
    return (createRequire(import.meta.url)('postcss') as typeof postcss).parse(css, { map: false });
  } catch (error) {
    throw compileError('CSS_UNREADABLE', { cause: messageOf(error) });
  }
}
