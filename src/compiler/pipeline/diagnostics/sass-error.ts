import type { Exception } from 'sass-embedded';
import { advise, diagnose } from '../../../shared/diagnostic.ts';
import type { Diagnostic } from '../../../shared/types/index.ts';
import type { Loader } from '../../load/loader.ts';
import { CUSTOM_ID } from '../../syntax/custom-scss.ts';

const FRONT_MATTER = /^---\r?\n/;
const TEMPLATE_TAG = /\{\{|\{%[\s-]|<%|<\?(php|=)/;

/** Sass's exception as a diagnostic. */
export function describeError({ sassMessage, sassStack, span }: Exception, loader: Loader): Diagnostic {
  const { sources, refusal, tracker } = loader;
  const origin = sources.originOf(sources.idAt(span.url ?? ''), span.start);
  const { id, line, blame } = origin;
  // An error in one of the theme's mixins is shown where the custom SCSS calls it. The stack's last line has that call.
  const [, row, column] = / (\d+):(\d+) +root stylesheet\s*$/.exec(sassStack) ?? [];
  const call = row
    ? sources.originOf(sources.ids[0] as string, { line: Number(row) - 1, column: Number(column) - 1 })
    : undefined;
  const position = sources.show(call?.id === CUSTOM_ID && id !== CUSTOM_ID ? call : span.url && origin);
  if (refusal?.message === sassMessage) return { ...refusal.diagnostic, ...position };
  const message = tracker.roots.sanitize(sassMessage);
  if (blame) return diagnose(blame.code, { name: blame.name, cause: message }, position);
  const diagnostic: Diagnostic = { code: 'SASS_ERROR', message, ...position };
  return isTemplate(sources.get(id)?.original ?? '', line) ? advise(diagnostic, 'SOURCE_IS_TEMPLATE') : diagnostic;
}

/** Whether a site generator was meant to process `text` first. A tag counts only on the `line` that failed. */
function isTemplate(text: string, line: number): boolean {
  return FRONT_MATTER.test(text) || TEMPLATE_TAG.test(text.split('\n')[line] ?? '');
}
