import type { JSX } from 'preact';
import type { DesignPreview, ScssHint } from '../../../src/shared/types/design.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Notice } from '../controls/notice.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Translate } from '../messages.ts';
import type { Compiled } from '../preview/compiled.ts';
import { useQuery } from '../query.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';

interface ScssHintsProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly compiled: Compiled | null;
  readonly cssPath: string;
}

const MOST_SHOWN = 5;

/**
 * Points out the lines of custom SCSS that compile and do nothing, such as `colour: red`. For `$brand: red;` it offers
 * to give the value to the token.
 */
export function ScssHints({ theme, form, compiled, cssPath }: ScssHintsProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const { settings, locked } = theme.state;
  const saved = settings.customScss[cssPath] ?? '';
  const text = form.valueOf('customScss', cssPath) ?? '';
  // With an empty list of pairs, the preview gives its hints without compiling.
  const inSaved = useQuery(async () => (saved ? api.previewDesign({}, []) : null), saved);
  // The lines and spans hold only for the text that the server has seen.
  const known = text === saved ? inSaved.value : compiled?.typed.customScss?.[cssPath] === text ? compiled : null;
  const idle = (known?.idle ?? []).filter((one) => one.cssPath === cssPath).slice(0, MOST_SHOWN);
  const hints = (known?.hints[cssPath] ?? []).filter(isIgnoredHere).slice(0, MOST_SHOWN);

  function move({ name, value, start, end }: DesignPreview['idle'][number], tokenId: string): void {
    const rest = text.slice(0, start) + text.slice(end).replace(/^\s*;?[ \t]*\n?/, '');
    form.edit('customScss', cssPath, rest.trim() ? rest : null);
    form.edit('overrides', tokenId, value);
    announce('done', t('idle.moved', { name, value }));
    document.querySelector<HTMLElement>('.tscss-custom :is(.cm-content, textarea)')?.focus();
  }

  return (
    <div class="tscss-custom__hints" aria-live="polite">
      {idle.map((one) => {
        const { name, line, tokenId } = one;
        return (
          <Notice key={one.start} tone="warning">
            <p>{t('idle.text', { name, line })}</p>
            {tokenId && !locked.overrides && !locked.customScss && (
              <Button onClick={() => move(one, tokenId)}>{t('idle.move')}</Button>
            )}
          </Notice>
        );
      })}
      {hints.map((hint) => (
        <Notice key={`${hint.line} ${hint.property}`} tone="warning">
          <p>{textOf(hint, t)}</p>
        </Notice>
      ))}
    </div>
  );
}

/** The server's grammar lags behind browsers, so this browser has the last word. */
function isIgnoredHere({ property, value, wrong }: ScssHint): boolean {
  return !CSS.supports(property, wrong === 'property' ? 'inherit' : value);
}

function textOf({ line, property, value, wrong, meant }: ScssHint, t: Translate): string {
  if (wrong === 'value') return t('ignored.value', { line, property, value });
  return meant ? t('ignored.misspelt', { line, property, meant }) : t('ignored.property', { line, property });
}
