import type { JSX } from 'preact';
import { DESIGN_NAMES } from '../../../src/shared/types/settings.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { focusTitle } from '../controls/focus.ts';
import { Notice } from '../controls/notice.tsx';
import { useConfirm } from '../effects/confirm.tsx';
import { useLanguage } from '../language.tsx';
import { useAnnouncePublished } from '../publish.ts';
import { useQuery } from '../query.ts';
import type { Theme } from '../theme.ts';
import { transferApi } from './api.ts';

/** Once a patch is deployed, offers to clear the values that it has written into the theme's files. */
export function RedundantOffer({ theme }: { theme: Theme }): JSX.Element | null {
  const { t } = useLanguage();
  const confirm = useConfirm();
  const announcePublished = useAnnouncePublished();
  const { busy, run } = useAction();
  const { variables, overrides, customScss } = theme.state.settings;
  const design = { variables, overrides, customScss };
  const hasDesign = DESIGN_NAMES.some((name) => Object.keys(design[name]).length > 0);
  // A deployed patch changes no CSS, so only a new state can tell that the sources may have changed.
  const { value } = useQuery(
    async () => (hasDesign ? (await transferApi.redundant()).changes : {}),
    JSON.stringify(design),
    { revision: theme.state },
  );
  const count = Object.values(value ?? {}).flatMap(Object.keys).length;
  if (!value || count === 0) return null;

  async function clear(): Promise<void> {
    announcePublished(
      await theme.update(() => confirm(api.saveDesign(value ?? {}, design), 'NOBODY_AFFECTED')),
      t('transfer.cleared'),
    );
    focusTitle();
  }

  return (
    <div class="tscss-redundant">
      <Notice icon="check">
        <p>{t(count === 1 ? 'transfer.redundant.one' : 'transfer.redundant.many', { count })}</p>
        <Button busy={busy} onClick={() => run(clear)}>
          {t('transfer.clear')}
        </Button>
      </Notice>
    </div>
  );
}
