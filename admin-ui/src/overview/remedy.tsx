import type { JSX } from 'preact';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { focusTitle } from '../controls/focus.ts';
import { useConfirm } from '../effects/confirm.tsx';
import { useLanguage } from '../language.tsx';
import { ROW_NAMES } from '../settings/setting-row.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import type { Compile } from './compile.ts';

interface RemedyProps {
  readonly diagnostic: Diagnostic;
  readonly theme: Theme;
  readonly compile: Compile;
}

/** The settings for which the button has a text of its own. */
const OWN_LABELS = ['loadPaths', 'copyAssets', 'sassVersion'] as const;

/** Saves the settings that cure a diagnostic, and compiles. Shows nothing if there are none, or if one is locked. */
export function Remedy({ diagnostic, theme, compile }: RemedyProps): JSX.Element | null {
  const { t } = useLanguage();
  const confirm = useConfirm();
  const announce = useAnnounce();
  const { busy, run } = useAction();
  const settings = diagnostic.advice?.settings ?? {};
  const names = ROW_NAMES.filter((name) => name in settings);
  if (names.length === 0 || names.some((name) => theme.state.locked[name])) return null;

  async function apply(): Promise<void> {
    announce('working', t('compile.running'));
    const { results } = await theme.update(() => confirm(api.saveSettings(settings)));
    focusTitle();
    compile.report(results);
  }

  return (
    <span class="tscss-remedy">
      <Button
        busy={busy}
        unavailable={compile.running}
        onClick={() => run(apply, { onRefused: ({ reason }) => announce('alert', reason) })}
      >
        {t(`remedy.${OWN_LABELS.find((name) => name in settings) ?? 'other'}`, { version: settings.sassVersion ?? '' })}
      </Button>
    </span>
  );
}
