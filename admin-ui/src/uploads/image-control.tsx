import type { JSX } from 'preact';
import { inWords } from '../design/wording.ts';
import { useLanguage } from '../language.tsx';
import type { ControlProps } from '../tokens/value-control.tsx';
import { UploadButton } from './upload-button.tsx';
import type { Uploads } from './uploads.ts';

/** Chooses between the theme's image and the uploaded ones, and uploads another. */
export function ImageControl(props: ControlProps & { uploads: Uploads }): JSX.Element {
  const { id, name, value, uploads, describedBy, invalid, locked, onChange } = props;
  const { t } = useLanguage();
  const { override = '' } = value;
  const images = uploads.list?.filter(({ kind }) => kind === 'image') ?? [];
  const chosen = images.find((image) => image.value === override);
  return (
    <>
      {chosen && <img class="tscss-thumbnail" src={chosen.url} alt="" />}
      <select
        id={id}
        class="tscss-input tscss-input--select"
        value={override}
        disabled={locked}
        aria-describedby={describedBy}
        aria-invalid={invalid || undefined}
        onChange={(event) => onChange(event.currentTarget.value || null)}
      >
        <option value="">{t('images.theme')}</option>
        {[...new Set([...images.map((image) => image.value), override || []].flat())].map((choice) => (
          <option key={choice} value={choice}>
            {inWords(choice, t)}
          </option>
        ))}
      </select>
      {!locked && (
        <UploadButton
          uploads={uploads}
          kind="image"
          label={t('images.upload', { name })}
          onStored={(upload) => onChange(upload.value)}
        />
      )}
    </>
  );
}
