import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { DesignView } from './design/design.tsx';
import { useDesignForm } from './design/form.ts';
import { History } from './history/history.tsx';
import { useKeepDraft, useKeptDraft } from './kept-drafts.ts';
import { useLanguage } from './language.tsx';
import { useCompile } from './overview/compile.ts';
import { Overview } from './overview/overview.tsx';
import { usePairForm } from './pairs/form.ts';
import { hrefOf, type View } from './route.ts';
import { useAnnounce } from './shell/toasts.tsx';
import type { Theme } from './theme.ts';
import { RedundantOffer } from './transfer/redundant.tsx';
import { Transfer } from './transfer/transfer.tsx';

/** The chosen view. The forms live here, so that unsaved edits are kept while another view is open. */
export function CurrentView({ theme, view }: { theme: Theme; view: View }): JSX.Element {
  const compile = useCompile(theme);
  const pairForm = usePairForm(theme, compile.show);
  const designForm = useDesignForm(theme);
  useReturnToDraft(view, pairForm.dirty || designForm.unsaved > 0);
  switch (view) {
    case 'overview':
      return (
        <>
          <RedundantOffer theme={theme} />
          <Overview theme={theme} compile={compile} form={pairForm} />
          <Transfer theme={theme} />
        </>
      );
    case 'design':
      return <DesignView theme={theme} compile={compile} form={designForm} />;
    case 'history':
      return <History theme={theme} />;
  }
}

// A host's sign-in does not know which view was open, and unsaved edits in another view would look lost.
function useReturnToDraft(view: View, dirty: boolean): void {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const left = useKeptDraft<View>('view');
  useKeepDraft('view', dirty ? view : null);
  useEffect(() => {
    if (!left || !dirty) return;
    if (!location.hash) location.replace(hrefOf(left));
    announce('done', t('signedOut.restored'));
  }, []);
}
