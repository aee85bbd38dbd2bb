import { diagnose } from '../shared/diagnostic.ts';
import type { Diagnostic } from '../shared/types/index.ts';
import type { Decoded } from './decode.ts';

/** What the author of `file` should know about how it was read: nothing, or one warning. */
export function encodingWarnings(file: string, { guessed, strayLine }: Decoded): Diagnostic[] {
  if (strayLine) return [diagnose('MIXED_ENCODING', { path: file, line: strayLine }, { file })];
  return guessed ? [diagnose('LEGACY_ENCODING', { path: file }, { file })] : [];
}
