import { useLayoutEffect, useState } from 'preact/hooks';
import type { DesignChanges, DesignSettings } from '../../../src/shared/settings.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { api, asRefusal, type Published, type Refusal } from '../api.ts';
import { useLeaveWarning } from '../controls/unsaved.ts';
import { useKeepDraft, useKeptDraft } from '../kept-drafts.ts';
import { useLanguage } from '../language.tsx';
import { useAnnouncePublished } from '../publish.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { type Edit, fieldOf, savedValue, toChanges } from './edits.ts';

/** The overrides, presets and custom SCSS as the admin is editing them. */
export interface DesignForm {
  /** The unsaved entries only. */
  readonly changes: DesignChanges;
  /** How many entries Save would change. */
  readonly unsaved: number;
  readonly saving: boolean;
  /** The server's objections, by field: `overrides.<id>`, `variables.<name>` or `customScss.<cssPath>`. */
  readonly errors: Readonly<Record<string, string>>;
  /** Where in custom SCSS an error is, by field. */
  readonly places: Refusal['places'];
  /** What another admin has saved meanwhile, by field. The next save replaces it. */
  readonly conflicts: Readonly<Record<string, string | null>>;
  /** The tokens that were edited since the last discard, so that one which a search has found stays in the list. */
  readonly editedTokens: readonly Token[];
  /** The draft's value, or else the saved one. */
  valueOf(setting: keyof DesignSettings, key: string): string | undefined;
  /** Null removes the entry. */
  edit(setting: keyof DesignSettings, key: string, value: string | null): void;
  editToken(token: Token, override: string | null): void;
  setErrors(fields: Record<string, string>, places?: DesignForm['places']): void;
  discard(): void;
  /** Saves and publishes the draft, and tells whether it was saved. */
  save(): Promise<boolean>;
}

type Objections = Pick<DesignForm, 'errors' | 'places'>;

const NO_OBJECTIONS: Objections = { errors: {}, places: {} };

/** Keeps unsaved edits on top of the server's values, which may change underneath at any time. */
export function useDesignForm(theme: Theme): DesignForm {
  const { t, language } = useLanguage();
  const announce = useAnnounce();
  const announcePublished = useAnnouncePublished();
  const kept = useKeptDraft<{ edits: readonly Edit[]; editedTokens: readonly Token[] }>('design');
  const [typed, setTyped] = useState<readonly Edit[]>(kept?.edits ?? []);
  const [editedTokens, setEditedTokens] = useState<readonly Token[]>(kept?.editedTokens ?? []);
  const [objections, setObjections] = useState(NO_OBJECTIONS);
  const [saving, setSaving] = useState(false);
  const { settings, locked } = theme.state;
  const edits = typed.filter((edit) => !locked[edit.setting] && edit.value !== savedValue(settings, edit));
  // The server wrote its objections in the language that was just left. The preview asks again.
  useLayoutEffect(() => setObjections(NO_OBJECTIONS), [language]);
  useLeaveWarning(edits.length > 0);
  useKeepDraft('design', edits.length > 0 ? { edits, editedTokens } : null);

  function currentValue(setting: keyof DesignSettings, key: string): string | undefined {
    const edit = edits.find((other) => other.setting === setting && other.key === key);
    return (edit ? edit.value : savedValue(settings, { setting, key })) ?? undefined;
  }

  function edit(setting: keyof DesignSettings, key: string, value: string | null): void {
    const field = fieldOf({ setting, key });
    const saved = savedValue(settings, { setting, key });
    setTyped((old) => {
      const others = old.filter((other) => fieldOf(other) !== field);
      // During a save the saved value is about to change, so going back to it is an edit too.
      if (value === saved && !saving) return others;
      const earlier = old.find((other) => fieldOf(other) === field && other.value !== saved);
      return [...others, { setting, key, base: saved, ...earlier, value }];
    });
    setObjections(({ errors, places }) => ({ errors: without(errors, field), places: without(places, field) }));
  }

  function editToken(token: Token, override: string | null): void {
    setEditedTokens((old) => (old.some(({ id }) => id === token.id) ? old : [...old, token]));
    edit('overrides', token.id, override);
  }

  function discard(): void {
    setEditedTokens([]);
    setTyped([]);
    setObjections(NO_OBJECTIONS);
  }

  async function store(): Promise<Published> {
    const state = await theme.update(() => api.saveDesign(toChanges(edits, 'value'), toChanges(edits, 'base')));
    const sent = new Set(edits.map(fieldOf));
    // What was typed while the server worked is still unsaved, and now builds on what was just stored.
    setTyped((old) =>
      old
        .filter((other) => !typed.includes(other))
        .map((other) =>
          sent.has(fieldOf(other)) ? { ...other, base: savedValue(state.settings, other), conflict: undefined } : other,
        ),
    );
    setObjections(NO_OBJECTIONS);
    return state;
  }

  async function showRefusal({ code, message, fields, places }: Refusal): Promise<void> {
    if (code !== 'DESIGN_CONFLICT') {
      setObjections({ errors: fields, places });
      return announce('alert', Object.keys(fields).length > 0 ? t('pairs.refused') : message);
    }
    // Without the other admin's values the bases stay as they are, and the next save is refused again.
    const state = await theme.update(api.state).catch(() => null);
    if (!state) return announce('alert', message);
    setTyped((old) =>
      old.map((other) =>
        fieldOf(other) in fields ? { ...other, base: savedValue(state.settings, other), conflict: true } : other,
      ),
    );
    announce('alert', t('design.conflict'));
  }

  async function save(): Promise<boolean> {
    setSaving(true);
    announce('working', t('compile.running'));
    try {
      announcePublished(await store(), t('design.saved'));
      return true;
    } catch (error) {
      await showRefusal(asRefusal(error));
      return false;
    } finally {
      setSaving(false);
    }
  }

  return {
    ...objections,
    changes: toChanges(edits, 'value'),
    unsaved: edits.length,
    saving,
    conflicts: Object.fromEntries(edits.filter(({ conflict }) => conflict).map((one) => [fieldOf(one), one.base])),
    valueOf: currentValue,
    editedTokens,
    edit,
    editToken,
    setErrors: (errors, places = {}) => setObjections({ errors, places }),
    discard,
    save,
  };
}

function without<Value>(byField: Readonly<Record<string, Value>>, field: string): Record<string, Value> {
  return Object.fromEntries(Object.entries(byField).filter(([other]) => other !== field));
}
