import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Language } from '../../../src/shared/languages.ts';
import { LIMITS } from '../../../src/shared/limits.ts';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { FieldError } from '../controls/field.tsx';
import { LockNotice } from '../controls/lock-notice.tsx';
import { Notice } from '../controls/notice.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Compiled } from '../preview/compiled.ts';
import { useQuery } from '../query.ts';
import type { Theme } from '../theme.ts';
import { problemOf } from './problem.ts';
import { ScssField } from './scss-field.tsx';
import { ScssHints } from './scss-hints.tsx';

const ERROR = 'tscss-custom-error';
const HINT = 'tscss-custom-hint';

interface PairScssProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly compiled: Compiled | null;
  readonly pair: PairStatus;
}

/** One pair's editor, with its error, its size and the keys that it knows. */
export function PairScss({ theme, form, compiled, pair }: PairScssProps): JSX.Element {
  const { t, language } = useLanguage();
  const { cssPath, scssPath } = pair;
  const lock = theme.state.locked.customScss;
  const text = form.valueOf('customScss', cssPath) ?? '';
  const bytes = useMemo(() => new TextEncoder().encode(text).length, [text]);
  const members = useQuery(() => api.members(cssPath), cssPath, { revision: `${scssPath} ${pair.url}` });
  const sizes = { size: kilobytes(bytes, language), limit: kilobytes(LIMITS.customScssBytes, language) };
  const problem = bytes > LIMITS.customScssBytes ? { message: t('custom.tooLarge', sizes) } : problemOf(form, pair);
  const error = problem?.line ? t('custom.error', { line: problem.line, message: problem.message }) : problem?.message;

  return (
    <>
      <p class="tscss-custom__lead">{t('custom.lead', { path: scssPath })}</p>
      {lock && <LockNotice source={lock} />}
      <div>
        <ScssField
          text={text}
          label={t('custom.label', { path: cssPath })}
          describedBy={problem ? ERROR : HINT}
          readOnly={lock !== undefined}
          problem={problem}
          members={members.value?.members}
          t={t}
          onChange={(next) => form.edit('customScss', cssPath, next || null)}
        />
        <div aria-live="polite">
          <FieldError id={ERROR} error={error} />
        </div>
        <ScssHints theme={theme} form={form} compiled={compiled} cssPath={cssPath} />
      </div>
      <p class="tscss-custom__foot" id={HINT}>
        {!lock && <span>{t('custom.keys')} </span>}
        <span class="tscss-custom__size">{t('custom.size', sizes)}</span>
      </p>
      {members.refusal && !lock && (
        <Notice tone="warning">
          <p>{t('custom.noMembers', { cause: members.refusal.message })}</p>
          <Button onClick={members.retry}>{t('failure.retry')}</Button>
        </Notice>
      )}
    </>
  );
}

/** Counts as the limit does, and rounds up, so that a text over the limit never looks as if it fitted. */
function kilobytes(bytes: number, language: Language): string {
  return `${(Math.ceil((bytes * 10) / 1024) / 10).toLocaleString(language)}\u00a0kB`;
}
