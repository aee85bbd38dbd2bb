import type { JSX } from 'preact';
import { LIMITS } from '../../../src/shared/limits.ts';
import type { Upload } from '../../../src/shared/types/design.ts';
import { useAction } from '../action.ts';
import { Button } from '../controls/button.tsx';
import { formatSize } from '../format.ts';
import { useLanguage } from '../language.tsx';
import { Group } from '../tokens/group.tsx';
import { familyOf } from './fonts.ts';
import { UploadButton } from './upload-button.tsx';
import type { Uploads } from './uploads.ts';

const ADD = 'tscss-upload';

/** All uploads, with the ways to add and delete one. */
export function UploadList({ uploads }: { uploads: Uploads }): JSX.Element {
  const { t } = useLanguage();
  const { list = [], refusal } = uploads;
  return (
    <Group
      id="tscss-uploads"
      title={t('uploads.title')}
      note={refusal?.message ?? t('uploads.hint', { megabytes: LIMITS.uploadBytes / 2 ** 20 })}
      action={
        refusal ? (
          <Button onClick={uploads.retry}>{t('uploads.retry')}</Button>
        ) : (
          <UploadButton id={ADD} uploads={uploads}>
            {t('uploads.add')}
          </UploadButton>
        )
      }
    >
      {list.map((upload) => (
        <UploadRow key={upload.name} upload={upload} uploads={uploads} />
      ))}
    </Group>
  );
}

function UploadRow({ upload, uploads }: { upload: Upload; uploads: Uploads }): JSX.Element {
  const { t, language } = useLanguage();
  const { busy, run } = useAction();
  const { name, url, bytes, font } = upload;
  const face = font && `${font.family} ${font.weight.replace(' ', '–')}`;

  async function remove(): Promise<void> {
    if (await run(() => uploads.remove(upload))) document.getElementById(ADD)?.focus();
  }

  return (
    <li class="tscss-upload">
      {font ? (
        <span class="tscss-thumbnail" style={{ fontFamily: familyOf({ ...font, url }) }} aria-hidden="true">
          Aa
        </span>
      ) : (
        <img class="tscss-thumbnail" src={url} alt="" loading="lazy" />
      )}
      <div>
        <p class="tscss-token__name">{name}</p>
        <p class="tscss-token__about">
          {[face, font?.style === 'italic' && t('uploads.italic'), formatSize(bytes, language)]
            .filter(Boolean)
            .join(' · ')}
        </p>
      </div>
      <Button kind="quiet" icon="trash" label={t('uploads.delete', { name })} busy={busy} onClick={remove} />
    </li>
  );
}
