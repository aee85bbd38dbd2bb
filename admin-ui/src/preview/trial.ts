import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { DesignChanges } from '../../../src/shared/settings.ts';
import type { PairStatus, Preview } from '../../../src/shared/types/index.ts';
import { api, asRefusal } from '../api.ts';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import { type Compiled, differs, nextCompiled } from './effect.ts';

/** The draft, compiled on trial. */
export interface Trial {
  /** The last draft that worked, or null if there is none. */
  readonly compiled: Compiled | null;
  /** The targets of the pairs that were asked for and do not compile. */
  readonly broken: readonly string[];
  readonly running: boolean;
  /** Why the newest draft has no preview. */
  readonly problem: string | null;
}

const TYPING_PAUSE_MS = 150;
const IDLE: Trial = { compiled: null, broken: [], running: false, problem: null };

// One at a time, so that dragging a picker does not pile up compiles on the server.
let lastTrial: Promise<void> = Promise.resolve();

/** Compiles the newest draft, and puts the server's objections at their fields. `framed` are the pairs in the frame. */
export function useTrial(theme: Theme, form: DesignForm, framed: readonly PairStatus[]): Trial {
  const { t, language } = useLanguage();
  const [trial, setTrial] = useState(IDLE);
  const pause = usePause();
  const { changes, saving } = form;
  const { settings, pairs } = theme.state;
  const dirty = form.unsaved > 0;
  const needed = pairs
    .filter((pair) => pair.context !== 'none' || framed.includes(pair) || pair.cssPath in (changes.customScss ?? {}))
    .map(({ cssPath }) => cssPath);
  const others = pairs.map(({ cssPath }) => cssPath).filter((cssPath) => !needed.includes(cssPath));
  const inputs = JSON.stringify([changes, settings, pairs, needed]);

  // A plain effect would wait for the next paint.
  useLayoutEffect(() => {
    // The draft stays in view until the CSS that was built from it is published.
    if (saving) return;
    if (!dirty) {
      form.setErrors({});
      return setTrial(IDLE);
    }
    let newest = true;

    function show(asked: readonly string[], corrected: DesignChanges, previews: readonly Preview[]): void {
      const broken = asked.filter((path) => !previews.some(({ cssPath }) => cssPath === path));
      const running = !newest;
      if (newest) form.setErrors({});
      // An overtaken draft is shown too, or the page would stand still for as long as a picker is dragged.
      setTrial((old) =>
        old.running
          ? { compiled: nextCompiled(old.compiled, corrected, previews), broken, running, problem: null }
          : old,
      );
    }

    async function run(): Promise<void> {
      if (!newest) return;
      try {
        const first = needed.length > 0 ? await api.previewDesign(changes, needed) : { previews: [], changes };
        if (others.length === 0 || first.previews.some(differs)) return show(needed, first.changes, first.previews);
        if (!newest) return;
        // Only the remaining pairs can tell whether the draft really changes nothing.
        const rest = await api.previewDesign(changes, others);
        show([...needed, ...others], rest.changes, [...first.previews, ...rest.previews]);
      } catch (error) {
        if (!newest) return;
        const { fields, places, message } = asRefusal(error);
        const atFields = Object.keys(fields).some((field) => /^(overrides|variables|customScss)\./.test(field));
        if (atFields) form.setErrors(fields, places);
        setTrial((old) => ({ ...old, running: false, problem: atFields ? t('preview.refused') : message }));
      }
    }

    setTrial((old) => ({ ...old, running: true }));
    const timer = setTimeout(() => {
      lastTrial = lastTrial.then(run);
    }, pause());
    return () => {
      newest = false;
      clearTimeout(timer);
    };
  }, [inputs, dirty, saving, language]);

  return trial;
}

// Half-typed text is not worth a compile, but every value from a colour picker is complete.
function usePause(): () => number {
  const fromPicker = useRef(false);
  useEffect(() => {
    const note = ({ target }: Event): void => {
      fromPicker.current = target instanceof HTMLInputElement && target.type === 'color';
    };
    document.addEventListener('input', note, true);
    return () => document.removeEventListener('input', note, true);
  }, []);
  return () => (fromPicker.current ? 0 : TYPING_PAUSE_MS);
}
