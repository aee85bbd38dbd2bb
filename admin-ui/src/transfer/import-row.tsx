import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { ImportPlan } from '../../../src/shared/types/design.ts';
import { useAction } from '../action.ts';
import { api, asRefusal, type Published } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Notice } from '../controls/notice.tsx';
import { historyApi } from '../history/api.ts';
import { Summaries } from '../history/summaries.tsx';
import { useLanguage } from '../language.tsx';
import { useAnnouncePublished } from '../publish.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { transferApi } from './api.ts';

const [CHOOSE, PLAN] = ['tscss-import', 'tscss-import-plan'];

/** Imports an export, after saying what that would change. */
export function ImportRow({ theme }: { theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const announcePublished = useAnnouncePublished();
  const focus = useFocusAfterRender();
  const input = useRef<HTMLInputElement>(null);
  const { busy, run } = useAction();
  const [offer, setOffer] = useState<{ name: string; transfer: Blob; plan: ImportPlan } | null>(null);

  async function review(field: HTMLInputElement): Promise<void> {
    const [file] = field.files ?? [];
    if (!file) return;
    setOffer(null);
    // A copy, so that what is imported is what was reviewed, even if the file changes meanwhile.
    const transfer = new Blob([await file.arrayBuffer()]);
    // Clear the field, so that the same file can be chosen again.
    field.value = '';
    setOffer({ name: file.name, transfer, plan: await transferApi.planImport(transfer) });
    announce('done', t('transfer.read', { name: file.name }));
    focus(`#${PLAN}`);
  }

  function close(): void {
    setOffer(null);
    focus(`#${CHOOSE}`);
  }

  async function confirm(transfer: Blob): Promise<void> {
    const published = await theme.update(() => importOnce(transfer));
    announcePublished(published, t('transfer.imported'));
    close();
  }

  return (
    <div class="tscss-transfer">
      <p class="tscss-transfer__text">{t('transfer.import.hint')}</p>
      <input
        ref={input}
        type="file"
        accept=".json,application/json"
        hidden
        onChange={({ currentTarget }) => run(() => review(currentTarget))}
      />
      <Button id={CHOOSE} icon="up" busy={busy && !offer} unavailable={busy} onClick={() => input.current?.click()}>
        {t('transfer.import')}
      </Button>
      {offer && (
        <fieldset
          class="tscss-offer"
          aria-labelledby={PLAN}
          onKeyDown={({ key }) => key === 'Escape' && !busy && close()}
        >
          <p id={PLAN} tabIndex={-1}>
            {t(offer.plan.changes.length > 0 ? 'transfer.plan' : 'transfer.planEmpty', { name: offer.name })}
          </p>
          <div class="tscss-offer__plan">
            <Summaries changes={offer.plan.changes} />
            {offer.plan.warnings.map(({ message }) => (
              <Notice key={message} icon="warning" tone="warning">
                {message}
              </Notice>
            ))}
          </div>
          {offer.plan.changes.length > 0 && (
            <Button kind="primary" busy={busy} onClick={() => run(() => confirm(offer.transfer))}>
              {t('transfer.confirm')}
            </Button>
          )}
          <Button unavailable={busy} onClick={close}>
            {t('transfer.cancel')}
          </Button>
        </fieldset>
      )}
    </div>
  );
}

/** An import cannot simply be sent again. If its answer is lost, the journal tells whether it was carried out. */
async function importOnce(transfer: Blob): Promise<Published> {
  const lastImport = async (): Promise<number> =>
    (await historyApi.timeline(1)).entries.find(({ action }) => action === 'import')?.id ?? 0;
  const before = await lastImport();
  try {
    return await transferApi.import(transfer);
  } catch (error) {
    if (asRefusal(error).code !== 'request.unreachable' || (await lastImport()) <= before) throw error;
    // The server may still be publishing, and a check waits for that.
    const { results } = await api.compile({ force: false });
    return { ...(await api.state()), results };
  }
}
