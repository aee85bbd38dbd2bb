import type { JSX } from 'preact';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { focusTitle } from '../controls/focus.ts';
import { useLanguage } from '../language.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';

type Answer = 'same' | 'other';

/** The two answers to `LINK_DOUBLED`. "Same" edits the pair, so it is not offered where pairs are locked. */
export function DoubledLink({ warning, theme }: { warning: Diagnostic; theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const { busy, subject, run } = useAction<Answer>();
  const [url, cssPath] = [String(warning.params?.url), String(warning.params?.cssPath)];
  const answers: readonly Answer[] = theme.state.locked.pairs ? ['other'] : ['same', 'other'];

  async function give(answer: Answer): Promise<void> {
    await theme.update(() => (answer === 'same' ? api.adoptLink(url, cssPath) : api.dismissLink(url)));
    focusTitle();
    announce('done', t(`links.${answer}.done`, { url }));
  }

  function choose(answer: Answer): void {
    run(() => give(answer), { subject: answer, onRefused: ({ reason }) => announce('alert', reason) });
  }

  return (
    <span class="tscss-remedy tscss-remedy--choice">
      {answers.map((answer) => (
        <Button key={answer} busy={subject === answer} unavailable={busy} onClick={() => choose(answer)}>
          {t(`links.${answer}`)}
        </Button>
      ))}
    </span>
  );
}
