import type { Exception } from 'sass-embedded';
import { advise, diagnose, NOWHERE } from '../../../shared/diagnostic.ts';
import type { Diagnostic } from '../../../shared/types/index.ts';
import type { Roots } from '../../config/roots.ts';
import type { TextLoader } from '../../load/loader.ts';
import { idOf } from '../../load/sources.ts';
import { CUSTOM_ID, CUSTOM_NAME } from '../../syntax/custom-scss.ts';

const FRONT_MATTER = /^---\r?\n/;
const TEMPLATE_TAG = /\{\{|\{%[\s-]|<%|<\?(php|=)/;

/** Sass's exception as a diagnostic. `ids` gives a source's id by Sass's name for it, where the two differ. */
export function describeError(
  { sassMessage, sassStack, span }: Exception,
  { sources, refusal }: Pick<TextLoader, 'sources'> & Partial<Pick<TextLoader, 'refusal'>>,
  roots: Roots,
  ids: ReadonlyMap<string, string> = new Map(),
): Diagnostic {
  const { id, line, column, blame } = sources.originOf(
    ids.get(idOf(span.url ?? '')) ?? idOf(span.url ?? ''),
    span.start.line,
    span.start.column,
  );
  const at = span.url ? sources.positionAsWritten(id, line + 1, column + 1) : NOWHERE;
  // An error in one of the theme's mixins is shown where the custom SCSS calls it. The stack's last line has that call.
  const [, row, offset] = / (\d+):(\d+) +root stylesheet\s*$/.exec(sassStack) ?? [];
  const call = row ? sources.position(sources.ids[0] as string, Number(row) - 1, Number(offset) - 1) : NOWHERE;
  const position = call.file === CUSTOM_NAME && id !== CUSTOM_ID ? call : at;
  if (refusal?.message === sassMessage) return { ...refusal.diagnostic, ...position };
  const message = roots.sanitize(sassMessage);
  if (blame) return diagnose(blame.code, { name: blame.name, cause: message }, position);
  const diagnostic: Diagnostic = { code: 'SASS_ERROR', message, ...position };
  return isTemplate(sources.get(id)?.original ?? '', line) ? advise(diagnostic, 'SOURCE_IS_TEMPLATE') : diagnostic;
}

/** Whether a site generator was meant to process `text` first. A tag counts only on the `line` that failed. */
function isTemplate(text: string, line: number): boolean {
  return FRONT_MATTER.test(text) || TEMPLATE_TAG.test(text.split('\n')[line] ?? '');
}
