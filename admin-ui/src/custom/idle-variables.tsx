import type { JSX } from 'preact';
import type { DesignPreview } from '../../../src/shared/types/design.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Notice } from '../controls/notice.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Compiled } from '../preview/effect.ts';
import { useQuery } from '../query.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';

interface IdleVariablesProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly compiled: Compiled | null;
  readonly cssPath: string;
}

const MOST_SHOWN = 5;

/** `$brand: red;` in custom SCSS changes nothing. This says so, and offers to give the value to the token. */
export function IdleVariables({ theme, form, compiled, cssPath }: IdleVariablesProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const { settings, locked } = theme.state;
  const saved = settings.customScss[cssPath] ?? '';
  const text = form.valueOf('customScss', cssPath) ?? '';
  // With an empty list of pairs, the preview reports the idle variables without compiling.
  const inSaved = useQuery(async () => (saved.includes('$') ? (await api.previewDesign({}, [])).idle : []), saved);
  // The spans hold only for the text that the server has seen.
  const known = text === saved ? inSaved.value : compiled?.typed.customScss?.[cssPath] === text ? compiled.idle : [];
  const idle = (known ?? []).filter((one) => one.cssPath === cssPath).slice(0, MOST_SHOWN);

  function move({ name, value, start, end }: DesignPreview['idle'][number], tokenId: string): void {
    const rest = text.slice(0, start) + text.slice(end).replace(/^\s*;?[ \t]*\n?/, '');
    form.edit('customScss', cssPath, rest.trim() ? rest : null);
    form.edit('overrides', tokenId, value);
    announce('done', t('idle.moved', { name, value }));
    document.querySelector<HTMLElement>('.tscss-custom :is(.cm-content, textarea)')?.focus();
  }

  return (
    <div aria-live="polite">
      {idle.map((one) => {
        const { name, line, tokenId } = one;
        return (
          <Notice key={one.start} icon="warning" tone="warning">
            <p>{t('idle.text', { name, line })}</p>
            {tokenId && !locked.overrides && !locked.customScss && (
              <Button onClick={() => move(one, tokenId)}>{t('idle.move')}</Button>
            )}
          </Notice>
        );
      })}
    </div>
  );
}
