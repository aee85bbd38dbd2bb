import { useEffect, useState } from 'preact/hooks';
import type { Preview } from '../../../src/shared/types.ts';
import { api, asRefusal } from '../api.ts';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';

/** The draft, compiled on trial. */
export interface Trial {
  /** From the last draft that worked, or null if there is none. */
  readonly previews: readonly Preview[] | null;
  readonly running: boolean;
  /** Why the newest draft has no preview. */
  readonly problem: string | null;
}

const TYPING_PAUSE_MS = 300;
const IDLE: Trial = { previews: null, running: false, problem: null };

// One at a time, so that dragging a picker does not pile up compiles on the server.
let lastTrial: Promise<void> = Promise.resolve();

/** Compiles the draft whenever it comes to rest, and puts the server's objections at their fields. */
export function useTrial(theme: Theme, form: DesignForm): Trial {
  const { t, language } = useLanguage();
  const [trial, setTrial] = useState(IDLE);
  const { changes, saving } = form;
  const dirty = form.unsaved > 0;
  const inputs = JSON.stringify([changes, theme.state.settings, theme.state.pairs]);

  useEffect(() => {
    // The draft stays in view until the CSS that was built from it is published.
    if (saving) return;
    if (!dirty) {
      form.setErrors({});
      return setTrial(IDLE);
    }
    let wanted = true;

    async function run(): Promise<void> {
      if (!wanted) return;
      try {
        const { previews } = await api.previewDesign(changes);
        if (!wanted) return;
        form.setErrors({});
        setTrial({ ...IDLE, previews });
      } catch (error) {
        if (!wanted) return;
        const { fields, places, message } = asRefusal(error);
        const atFields = Object.keys(fields).length > 0;
        if (atFields) form.setErrors(fields, places);
        setTrial(({ previews }) => ({ previews, running: false, problem: atFields ? t('preview.refused') : message }));
      }
    }

    setTrial((old) => ({ ...old, running: true }));
    const timer = setTimeout(() => {
      lastTrial = lastTrial.then(run);
    }, TYPING_PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [inputs, dirty, saving, language]);

  return trial;
}
