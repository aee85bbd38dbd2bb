import { useState } from 'preact/hooks';
import type { Variable } from '../../../src/shared/types.ts';
import { api, asRefusal } from '../api.ts';
import { useLeaveWarning } from '../controls/unsaved.ts';
import { useLanguage } from '../language.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { applyEdits, countDifferences, type Edit, errorsOf, keyOf, type Presets } from './presets.ts';

/** The variables as the admin is editing them. */
export interface VariableForm {
  readonly edits: readonly Edit[];
  readonly saved: Presets;
  /** The whole set that Save would store. */
  readonly draft: Presets;
  /** How many variables Save would change. */
  readonly unsaved: number;
  /** The server's objections, by variable name. */
  readonly errors: Presets;
  readonly saving: boolean;
  edit(variable: Variable, text: string): void;
  setErrors(errors: Presets): void;
  discard(): void;
  /** Saves and publishes the draft, and tells whether that worked. */
  save(): Promise<boolean>;
}

/** Keeps unsaved edits on top of the server's presets, which may change underneath at any time. */
export function useVariableForm(theme: Theme): VariableForm {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const [typed, setEdits] = useState<readonly Edit[]>([]);
  const [errors, setErrors] = useState<Presets>({});
  const [saving, setSaving] = useState(false);
  const edits = theme.state.locked.variables ? [] : typed;
  const saved = theme.state.settings.variables;
  const draft = applyEdits(saved, edits);
  const unsaved = countDifferences(saved, draft);
  useLeaveWarning(unsaved > 0);

  function edit(variable: Variable, text: string): void {
    const isOther = (name: string): boolean => keyOf(name) !== keyOf(variable.name);
    setEdits((old) => [...old.filter((other) => isOther(other.variable.name)), { variable, text }]);
    setErrors((old) => Object.fromEntries(Object.entries(old).filter(([name]) => isOther(name))));
  }

  function discard(): void {
    setEdits([]);
    setErrors({});
  }

  async function publish(): Promise<void> {
    await theme.update(() => api.saveSettings({ variables: draft }));
    // What was typed while the server worked is still unsaved.
    setEdits((old) => old.filter((other) => !edits.includes(other)));
    setErrors({});
    const { results } = await api.compile({ force: false });
    await theme.update(api.state);
    const failed = results.filter(({ state }) => state === 'failed').map(({ cssPath }) => cssPath);
    if (failed.length > 0) announce('alert', t('variables.savedButFailed', { paths: failed.join(', ') }));
    else announce('done', t('variables.saved'));
  }

  async function save(): Promise<boolean> {
    setSaving(true);
    announce('working', t('compile.running'));
    try {
      await publish();
      return true;
    } catch (error) {
      const { fields, message } = asRefusal(error);
      const marked = errorsOf(fields);
      setErrors(marked);
      announce('alert', Object.keys(marked).length > 0 ? t('pairs.refused') : message);
      return false;
    } finally {
      setSaving(false);
    }
  }

  return { edits, saved, draft, unsaved, errors, saving, edit, setErrors, discard, save };
}
