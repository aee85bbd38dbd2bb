import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PairStatus, UsedFile } from '../../../src/shared/types/index.ts';
import { api } from '../api.ts';
import { Awaited } from '../controls/awaited.tsx';
import { useLanguage } from '../language.tsx';
import { useQuery } from '../query.ts';

/** The files that a pair is compiled from. They are folded away, and fetched only once they are wanted. */
export function UsedFiles({ status }: { status: PairStatus }): JSX.Element {
  const { t } = useLanguage();
  const [open, setOpen] = useState(false);
  return (
    <details class="tscss-notes" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{t('files.title')}</summary>
      {open && <FileGroups status={status} />}
    </details>
  );
}

function FileGroups({ status }: { status: PairStatus }): JSX.Element {
  const { t } = useLanguage();
  const answer = useQuery(() => api.files(status.cssPath), status.cssPath, { revision: status });
  return (
    <Awaited answer={answer}>
      {({ files }) => {
        const own = files.filter(({ library }) => !library);
        const libraries = files.filter(({ library }) => library);
        return (
          <div class="tscss-files">
            {files.length === 0 ? <p>{t('files.none')}</p> : <FileList files={own} />}
            {libraries.length > 0 && (
              <details>
                <summary>{t('files.libraries', { count: libraries.length })}</summary>
                <FileList files={libraries} />
              </details>
            )}
          </div>
        );
      }}
    </Awaited>
  );
}

function FileList({ files }: { files: readonly UsedFile[] }): JSX.Element {
  return (
    <ul class="tscss-files__list">
      {files.map(({ path }) => (
        <li key={path}>{path}</li>
      ))}
    </ul>
  );
}
