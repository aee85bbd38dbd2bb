import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import { api, asRefusal } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { useLanguage } from '../language.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';

type Answer = 'same' | 'other';

/** The two answers to `LINK_DOUBLED`. Where pairs are locked, the warning's advice says what to write in place of the first. */
export function DoubledLink({ warning, theme }: { warning: Diagnostic; theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const [busy, setBusy] = useState<Answer>();
  const [url, cssPath] = [String(warning.params?.url), String(warning.params?.cssPath)];
  const answers: readonly Answer[] = theme.state.locked.pairs ? ['other'] : ['same', 'other'];

  async function give(answer: Answer): Promise<void> {
    setBusy(answer);
    try {
      await theme.update(() => (answer === 'same' ? api.adoptLink(url, cssPath) : api.dismissLink(url)));
      // These buttons go away with the warning, and would take the focus with them.
      document.querySelector<HTMLElement>('.tscss-title')?.focus({ preventScroll: true });
      announce('done', t(`links.${answer}.done`, { url }));
    } catch (error) {
      const { fields, message } = asRefusal(error);
      announce('alert', Object.values(fields)[0] ?? message);
    }
    setBusy(undefined);
  }

  return (
    <span class="tscss-remedy tscss-remedy--choice">
      {answers.map((answer) => (
        <Button key={answer} busy={busy === answer} unavailable={busy !== undefined} onClick={() => give(answer)}>
          {t(`links.${answer}`)}
        </Button>
      ))}
    </span>
  );
}
