import type { ComponentChildren, JSX } from 'preact';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import { Advice } from '../controls/advice.tsx';
import { Notice } from '../controls/notice.tsx';
import { formatPosition } from '../format.ts';
import { useLanguage } from '../language.tsx';
import type { Compile } from '../overview/compile.ts';
import { Remedy } from '../overview/remedy.tsx';
import type { Theme } from '../theme.ts';
import { DoubledLink } from './doubled-link.tsx';

interface WarningsProps {
  readonly warnings: readonly Diagnostic[];
  readonly theme: Theme;
  readonly compile: Compile;
}

const NOTES = ['SASS_DEPRECATION', 'MORE_WARNINGS'];

/** A pair's warnings. Deprecations, of which a library has hundreds, are folded away. */
export function Warnings({ warnings, theme, compile }: WarningsProps): JSX.Element {
  const { t } = useLanguage();
  const own = warnings.filter(({ code }) => !NOTES.includes(code));
  const others = warnings.filter(({ code }) => NOTES.includes(code));
  // One setting often cures many warnings. Only the first of them offers it.
  const cures = own.map(cureOf);
  return (
    <>
      {own.map((warning, index) => (
        <Warning key={index} warning={withoutNeedlessAdvice(warning, theme)}>
          {cures.indexOf(cureOf(warning)) === index && <Remedy diagnostic={warning} theme={theme} compile={compile} />}
          {warning.code === 'LINK_DOUBLED' && <DoubledLink warning={warning} theme={theme} />}
        </Warning>
      ))}
      {others.length > 0 && (
        <details class="tscss-notes">
          <summary>{t('warnings.others', { count: others.length })}</summary>
          <ul>
            {others.map((warning, index) => (
              <li key={index} class="tscss-notes__note tscss-warning__text">
                <WarningText warning={warning} />
              </li>
            ))}
          </ul>
        </details>
      )}
    </>
  );
}

/** One warning, with its position and its advice. */
export function Warning({ warning, children }: { warning: Diagnostic; children?: ComponentChildren }): JSX.Element {
  const { t } = useLanguage();
  return (
    <Notice tone="warning">
      <p class="tscss-warning__text">
        <strong>{t('warnings.label')}</strong> <WarningText warning={warning} />
        {children}
      </p>
    </Notice>
  );
}

function WarningText({ warning }: { warning: Diagnostic }): JSX.Element {
  const { t } = useLanguage();
  const { message, count = 1, deprecation, library, blocksSass2 } = warning;
  const details = [
    formatPosition(warning),
    count > 1 && t('warnings.times', { count }),
    deprecation && t(library ? 'warnings.library' : 'warnings.theme'),
    deprecation && blocksSass2 && t('warnings.blocks'),
  ].filter(Boolean);
  return (
    <>
      {message.replace(/\n{2,}/g, '\n')}
      {details.length > 0 && <span class="tscss-warning__position">{details.join(' · ')}</span>}
      <Advice diagnostic={warning} />
    </>
  );
}

/** The advice for a doubled link says what to write in code. Where a button does that, it is left out. */
function withoutNeedlessAdvice(warning: Diagnostic, { state }: Theme): Diagnostic {
  const { advice: _, ...plain } = warning;
  return warning.code === 'LINK_DOUBLED' && !state.locked.pairs ? plain : warning;
}

function cureOf({ advice }: Diagnostic): string {
  return JSON.stringify(advice?.settings ?? {});
}
