import type { JSX } from 'preact';
import type { EntryName } from '../../../src/shared/entries.ts';
import { DESIGN_NAMES } from '../../../src/shared/types/settings.ts';
import { Button } from '../controls/button.tsx';
import { Segments } from '../controls/segments.tsx';
import { useLanguage } from '../language.tsx';
import { SaveAsLook } from '../looks/save-as-look.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import type { DesignForm } from './form.ts';

/** The tabs of the list beside the preview. */
export type Part = 'tokens' | 'custom' | 'looks';

interface ToolbarProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly parts: readonly Part[];
  readonly part: Part;
  /** Discard drops only the edits that the admin can see. */
  readonly isVisible: (entry: EntryName) => boolean;
  readonly onPart: (part: Part) => void;
  readonly onSave: () => void;
  /** A save was refused, and the form has the reasons. */
  readonly onRefused: () => void;
}

/** The tabs, and the buttons that save or discard the draft. */
export function Toolbar({ theme, form, parts, part, isVisible, onPart, onSave, onRefused }: ToolbarProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const { unsaved, saving, look } = form;

  function discard(): void {
    const count = form.discard(isVisible);
    if (count > 0) announce('done', t('design.discardedSome', { count }));
  }

  return (
    <div class="tscss-toolbar">
      {parts.length > 1 && (
        <Segments
          name="tscss-design-part"
          label={t('design.part')}
          options={parts.map((value) => ({ value, label: t(`design.${value}`) }))}
          value={part}
          onChange={onPart}
        />
      )}
      {DESIGN_NAMES.some((name) => !theme.state.locked[name]) && (
        <>
          <p class="tscss-toolbar__count">{unsaved > 0 && t('design.unsaved', { count: unsaved })}</p>
          {!look && <SaveAsLook form={form} onSaved={() => onPart('looks')} onRefused={onRefused} />}
          <div class="tscss-toolbar__actions">
            <Button kind="quiet" unavailable={saving || unsaved === 0} onClick={discard}>
              {t('pairs.discard')}
            </Button>
            <Button kind="primary" busy={saving} unavailable={unsaved === 0} onClick={onSave}>
              {t(look ? 'looks.save' : 'design.save')}
            </Button>
          </div>
        </>
      )}
    </div>
  );
}
