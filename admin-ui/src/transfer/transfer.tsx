import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Effect } from '../../../src/shared/types/effects.ts';
import { useAction } from '../action.ts';
import { Button } from '../controls/button.tsx';
import { Fold } from '../controls/fold.tsx';
import { Notice } from '../controls/notice.tsx';
import { Effects, isNoticeable } from '../effects/effects.tsx';
import { useLanguage } from '../language.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { transferApi } from './api.ts';
import { ImportRow } from './import-row.tsx';

/** A file to download, if there is anything to put into it, and what it leaves out. */
interface Download {
  readonly file: File | undefined;
  readonly notes: readonly string[];
  /** What using the file would change for visitors. */
  readonly effects?: readonly Effect[];
}

/** The ways to move a design: to another site, from one, and into the theme's sources. */
export function Transfer({ theme }: { theme: Theme }): JSX.Element {
  const { t } = useLanguage();

  async function exportFile(): Promise<Download> {
    const { transfer, omitted } = await transferApi.export();
    const file = new File([`${JSON.stringify(transfer, null, 2)}\n`], 'theme-scss.json', { type: 'application/json' });
    return { file, notes: omitted.map((name) => t('transfer.omitted', { name })) };
  }

  async function patchFile(): Promise<Download> {
    const { patch, notes, effects } = await transferApi.patch();
    const bytes = Uint8Array.from(atob(patch), (character) => character.charCodeAt(0));
    return {
      file: patch ? new File([bytes], 'design.patch', { type: 'text/x-diff' }) : undefined,
      notes: notes.map(({ message }) => message),
      effects: effects.filter(isNoticeable),
    };
  }

  return (
    <Fold name="transfer" title={t('transfer.title')} hint={t('transfer.hint')}>
      <DownloadRow text={t('transfer.export.hint')} action={t('transfer.export')} make={exportFile} />
      <ImportRow theme={theme} />
      <DownloadRow text={t('transfer.patch.hint')} action={t('transfer.patch')} make={patchFile} />
    </Fold>
  );
}

interface DownloadRowProps {
  readonly text: string;
  readonly action: string;
  readonly make: () => Promise<Download>;
}

function DownloadRow({ text, action, make }: DownloadRowProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const { busy, run } = useAction();
  const [{ notes, effects = [] }, setMade] = useState<Omit<Download, 'file'>>({ notes: [] });

  async function download(): Promise<void> {
    const { file, ...made } = await make();
    setMade(made);
    if (file) save(file);
    announce('done', file ? t('transfer.downloaded', { name: file.name }) : t('transfer.nothing'));
  }

  return (
    <div class="tscss-transfer">
      <p class="tscss-transfer__text">{text}</p>
      <Button icon="down" busy={busy} onClick={() => run(download)}>
        {action}
      </Button>
      {effects.length > 0 && (
        <div class="tscss-offer">
          <p>{t('effects.patch')}</p>
          <Effects effects={effects} />
        </div>
      )}
      {notes.length > 0 && (
        <Notice tone="warning">
          {notes.map((note) => (
            <p key={note}>{note}</p>
          ))}
        </Notice>
      )}
    </div>
  );
}

function save(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: file.name }).click();
  URL.revokeObjectURL(href);
}
