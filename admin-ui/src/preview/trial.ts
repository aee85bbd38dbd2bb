import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { DesignPreview, DraftCss } from '../../../src/shared/types/design.ts';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import type { DesignChanges } from '../../../src/shared/types/settings.ts';
import { api } from '../api.ts';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import { asRefusal } from '../request.ts';
import type { Theme } from '../theme.ts';
import { type Compiled, differs, nextCompiled } from './compiled.ts';

/** The draft, compiled for the preview and not published. */
export interface Trial {
  /** The last draft that worked, or null if there is none. */
  readonly compiled: Compiled | null;
  /** A newer draft that Sass has compiled. The server has yet to check its values and to compare it with the site. */
  readonly unchecked: (DraftCss & Pick<Compiled, 'typed'>) | null;
  /** The newest draft as it was corrected, once it is known to work. With no draft it is empty. */
  readonly settled: DesignChanges | null;
  /** The `cssPath` of each pair that was asked for and does not compile. */
  readonly broken: readonly string[];
  readonly running: boolean;
  /** Why the newest draft has no preview. */
  readonly problem: string | null;
  /** Asks again, if the problem does not lie in the draft. */
  readonly retry: (() => void) | null;
}

const TYPING_PAUSE_MS = 150;
const IDLE: Omit<Trial, 'settled'> = {
  compiled: null,
  unchecked: null,
  broken: [],
  running: false,
  problem: null,
  retry: null,
};

/** Compiles the newest draft, and puts the server's objections at their fields. `framed` are the pairs in the frame. */
export function useTrial(theme: Theme, form: DesignForm, framed: readonly PairStatus[]): Trial {
  const { t, language } = useLanguage();
  const [trial, setTrial] = useState(IDLE);
  const [attempt, setAttempt] = useState(0);
  const isDragging = useIsDragging();
  // One at a time, so that dragging a picker does not pile up compiles on the server.
  const queue = useRef(Promise.resolve());
  const underWay = useRef<{ draft: string; request: AbortController; hasCss: boolean }>();
  const { changes, saving } = form;
  const { settings, pairs } = theme.state;
  const dirty = Object.keys(changes).length > 0;
  const needed = pairs
    .filter((pair) => pair.context !== 'none' || framed.includes(pair) || pair.cssPath in (changes.customScss ?? {}))
    .map(({ cssPath }) => cssPath);
  const others = pairs.map(({ cssPath }) => cssPath).filter((cssPath) => !needed.includes(cssPath));
  const draft = JSON.stringify(changes);

  useEffect(() => () => underWay.current?.request.abort(), []);

  // A plain effect would wait for the next paint.
  useLayoutEffect(() => {
    // While a picker is dragged, the CSS of an overtaken draft is still shown, so that derived colours follow along.
    const isFollowing = dirty && !saving && isDragging() && !underWay.current?.hasCss;
    if (underWay.current?.draft !== draft && !isFollowing) underWay.current?.request.abort();
    // The draft stays in view until the CSS that was built from it is published.
    if (saving) return;
    if (!dirty) {
      form.setErrors({});
      return setTrial(IDLE);
    }
    let newest = true;

    function show(asked: readonly string[], answer: DesignPreview): void {
      const broken = asked.filter((path) => !answer.previews.some(({ cssPath }) => cssPath === path));
      form.setErrors({});
      setTrial((old) => ({ ...IDLE, compiled: nextCompiled(old.compiled, changes, answer), broken }));
    }

    async function run(): Promise<void> {
      if (!newest) return;
      const current = { draft, request: new AbortController(), hasCss: false };
      const { signal } = current.request;
      underWay.current = current;
      const ask = (cssPaths: readonly string[]): Promise<DesignPreview> =>
        api.previewDesign(changes, cssPaths, signal, form.look?.name);
      try {
        // The CSS is shown first. The server keeps its compile, so the checks that follow run no Sass again.
        const { previews } = await api.draftCss(changes, needed, signal, form.look?.name);
        current.hasCss = true;
        if (previews.length === needed.length)
          setTrial((old) => (old.running ? { ...old, unchecked: { previews, typed: changes } } : old));
        if (!newest) return;
        const first = await ask(needed);
        if (!newest) return;
        if (others.length === 0 || first.previews.some(differs)) return show(needed, first);
        // Only the remaining pairs can tell whether the draft really changes nothing.
        const rest = await ask(others);
        if (newest) show([...needed, ...others], { ...rest, previews: [...first.previews, ...rest.previews] });
      } catch (error) {
        if (!newest) return;
        const { fields, positions, message } = asRefusal(error);
        const atFields = Object.keys(fields).some((field) => /^(overrides|variables|customScss)\./.test(field));
        if (atFields) form.setErrors(fields, positions);
        const retry = atFields ? null : () => setAttempt((count) => count + 1);
        const problem = atFields ? t('preview.refused') : message;
        setTrial((old) => ({ ...old, unchecked: null, running: false, problem, retry }));
      }
    }

    setTrial((old) => ({ ...old, running: true }));
    // Half-typed text is not worth a compile, but every value from a colour picker is complete.
    const pause = isDragging() ? 0 : TYPING_PAUSE_MS;
    const timer = setTimeout(() => {
      queue.current = queue.current.then(run);
    }, pause);
    return () => {
      newest = false;
      clearTimeout(timer);
    };
  }, [draft, JSON.stringify([settings, pairs, needed]), saving, language, attempt]);

  const { compiled, problem } = trial;
  const isCurrent = compiled && !problem && JSON.stringify(compiled.typed) === draft;
  return { ...trial, settled: saving ? null : !dirty ? {} : isCurrent ? compiled.changes : null };
}

/** Returns the function that tells whether the admin's last move was one in a colour picker. */
function useIsDragging(): () => boolean {
  const fromPicker = useRef(false);
  useEffect(() => {
    const ended = new AbortController();
    const note = ({ target }: Event): void => {
      fromPicker.current = target instanceof HTMLInputElement && target.type === 'color';
    };
    for (const type of ['input', 'click'])
      document.addEventListener(type, note, { capture: true, signal: ended.signal });
    return () => ended.abort();
  }, []);
  return () => fromPicker.current;
}
