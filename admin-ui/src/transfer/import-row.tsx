import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useAction } from '../action.ts';
import { api, type Published } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { isNoticeable } from '../effects/effects.tsx';
import { Review, useReview } from '../effects/review.tsx';
import { historyApi } from '../history/api.ts';
import { Summaries } from '../history/summaries.tsx';
import { useLanguage } from '../language.tsx';
import { useAnnouncePublished } from '../publish.ts';
import { asRefusal } from '../request.ts';
import type { Theme } from '../theme.ts';
import { transferApi } from './api.ts';

const CHOOSE = 'tscss-import';
const PLAN = 'tscss-import-plan';

/** Imports an export, after saying what that would change. */
export function ImportRow({ theme }: { theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const announcePublished = useAnnouncePublished();
  const focus = useFocusAfterRender();
  const input = useRef<HTMLInputElement>(null);
  const { busy, run } = useAction();
  const [file, setFile] = useState<File | null>(null);

  async function read(field: HTMLInputElement): Promise<void> {
    const [chosen] = field.files ?? [];
    if (!chosen) return;
    setFile(null);
    // A copy, so that what is imported is what was reviewed, even if the file changes meanwhile.
    const copy = new File([await chosen.arrayBuffer()], chosen.name);
    // Clear the field, so that the same file can be chosen again.
    field.value = '';
    setFile(copy);
    focus(`#${PLAN}`);
  }

  function close(): void {
    setFile(null);
    focus(`#${CHOOSE}`);
  }

  async function accept(send: () => Promise<Published>): Promise<void> {
    announcePublished(await theme.update(() => importOnce(send)), t('transfer.imported'));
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
        onChange={({ currentTarget }) => run(() => read(currentTarget))}
      />
      <Button id={CHOOSE} icon="up" unavailable={busy} onClick={() => input.current?.click()}>
        {t('transfer.import')}
      </Button>
      {file && <ImportOffer file={file} busy={busy} onAccept={(send) => run(() => accept(send))} onClose={close} />}
    </div>
  );
}

interface ImportOfferProps {
  readonly file: File;
  readonly busy: boolean;
  readonly onAccept: (send: () => Promise<Published>) => void;
  readonly onClose: () => void;
}

function ImportOffer({ file, busy, onAccept, onClose }: ImportOfferProps): JSX.Element {
  const { t } = useLanguage();
  const { plan, apply } = useReview(transferApi.import(file));
  const { changes = [], effects = [] } = plan.value ?? {};
  // What the effects do not name is listed too: settings, pairs, uploads, and values or looks that no visitor gets.
  const named = new Set(
    effects.filter(isNoticeable).flatMap(({ look, values }) => [look, ...values.map(({ name }) => name)]),
  );
  const others = changes.filter(({ name }) => !named.has(name));
  return (
    <fieldset
      class="tscss-offer"
      aria-labelledby={PLAN}
      onKeyDown={({ key }) => key === 'Escape' && !busy && onClose()}
    >
      <p id={PLAN} tabIndex={-1}>
        {t(plan.value && changes.length === 0 ? 'transfer.planEmpty' : 'transfer.plan', { name: file.name })}
      </p>
      <Review plan={plan} />
      {others.length > 0 && (
        <div class="tscss-review">
          <p class="tscss-effects__who">{t('effects.stored')}</p>
          <Summaries changes={others} inView={others.length} />
        </div>
      )}
      {changes.length > 0 && (
        <Button kind="primary" busy={busy} onClick={() => onAccept(apply)}>
          {t('transfer.confirm')}
        </Button>
      )}
      <Button unavailable={busy} onClick={onClose}>
        {t('cancel')}
      </Button>
    </fieldset>
  );
}

/** An import cannot simply be sent again. If its answer is lost, the journal tells whether it was carried out. */
async function importOnce(send: () => Promise<Published>): Promise<Published> {
  const lastImport = async (): Promise<number> =>
    (await historyApi.timeline(1)).entries.find(({ action }) => action === 'import')?.id ?? 0;
  const before = await lastImport();
  try {
    return await send();
  } catch (error) {
    if (asRefusal(error).code !== 'request.unreachable' || (await lastImport()) <= before) throw error;
    // The server may still be publishing, and a check waits for that.
    const { results } = await api.compile({ force: false });
    return { ...(await api.state()), results };
  }
}
