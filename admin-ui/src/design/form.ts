import { useLayoutEffect, useState } from 'preact/hooks';
import { type EntryName, fieldOf, valueIn } from '../../../src/shared/entries.ts';
import type { DesignChanges, DesignSettings } from '../../../src/shared/types/settings.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { useLeaveWarning } from '../controls/leave-warning.ts';
import { useKeptDraft, useLastingDraft } from '../kept-drafts.ts';
import { useLanguage } from '../language.tsx';
import { type Looks, type OpenLook, useLooks, useOpenLook } from '../looks/looks.ts';
import type { Refusal } from '../request.ts';
import type { Theme } from '../theme.ts';
import { designWith, differences, type Edit, listOf, toChanges } from './edits.ts';
import { useSave } from './save.ts';

/** The overrides, presets and custom SCSS as the admin is editing them, for the site or for a look. */
export interface DesignForm {
  readonly looks: Looks;
  /** The look that is being edited. */
  readonly look: OpenLook | null;
  /** The site's design, or the open look's. */
  readonly saved: DesignSettings;
  /** The same with the unsaved edits. */
  readonly design: DesignSettings;
  /** How `design` differs from the site's. */
  readonly changes: DesignChanges;
  /** How many entries Save would change. */
  readonly unsaved: number;
  readonly saving: boolean;
  /** The server's objections, by field: `overrides.<id>`, `variables.<name>` or `customScss.<cssPath>`. */
  readonly errors: Readonly<Record<string, string>>;
  /** Where in custom SCSS an error is, by field. */
  readonly positions: Refusal['positions'];
  /** What another admin has saved meanwhile, by field. The next save replaces it. */
  readonly conflicts: Readonly<Record<string, string | null>>;
  /** The tokens that were edited since the last discard. They stay in the list after the search that found them. */
  readonly editedTokens: readonly Token[];
  /** The draft's value, or else the saved one. */
  valueOf(setting: keyof DesignSettings, key: string): string | undefined;
  isUnsaved(setting: keyof DesignSettings, key: string): boolean;
  /** Whether the look with this name has unsaved edits. They are kept while it is closed. */
  hasDraft(look: string): boolean;
  /** Null removes the entry. */
  edit(setting: keyof DesignSettings, key: string, value: string | null): void;
  editToken(token: Token, override: string | null): void;
  setErrors(fields: Record<string, string>, positions?: DesignForm['positions']): void;
  /** Drops the edits of the entries for which `matches` is true, and tells how many others are left. */
  discard(matches: (entry: EntryName) => boolean): number;
  /** Switches to editing a look, or with null the site's own design. */
  open(look: OpenLook | null): void;
  /** Saves and publishes the draft, and tells whether it was saved. */
  save(): Promise<boolean>;
}

type Objections = Pick<DesignForm, 'errors' | 'positions'>;

interface KeptDraft {
  readonly edits: readonly Edit[];
  readonly editedTokens: readonly Token[];
  readonly look: OpenLook | null;
}

const NO_OBJECTIONS: Objections = { errors: {}, positions: {} };

/** Keeps unsaved edits on top of the server's values, which may change underneath at any time. */
export function useDesignForm(theme: Theme): DesignForm {
  const { language } = useLanguage();
  const kept = useKeptDraft<KeptDraft>('design');
  const [typed, setTyped] = useState<readonly Edit[]>(kept?.edits ?? []);
  const [editedTokens, setEditedTokens] = useState<readonly Token[]>(kept?.editedTokens ?? []);
  const [objections, setObjections] = useState(NO_OBJECTIONS);
  const looks = useLooks();
  const [look, setLook] = useOpenLook(looks, kept?.look ?? null);
  const { settings, locked, role } = theme.state;

  const saved = designWith(settings, look?.changes ?? {});
  // The form holds the edits of the site and of every look. "Here" is the one of them that is being edited.
  const isHere = (one: Edit): boolean => one.look === look?.name;
  const isAllowed = ({ setting }: Edit): boolean => !locked[setting] && (role === 'admin' || setting !== 'customScss');
  const edits = typed.filter((one) => isHere(one) && isAllowed(one) && one.value !== valueIn(saved, one));
  const exists = (name?: string): boolean => !name || (looks.list?.some((one) => one.name === name) ?? true);
  const allEdits = [...typed.filter((one) => !isHere(one) && exists(one.look)), ...edits];
  const design = designWith(saved, toChanges(edits));

  // The server's errors are in the previous language, so drop them. The preview fetches them again.
  useLayoutEffect(() => setObjections(NO_OBJECTIONS), [language]);
  useLeaveWarning(allEdits.length > 0);
  useLastingDraft<KeptDraft>('design', allEdits.length > 0 || look ? { edits: allEdits, editedTokens, look } : null);

  const { saving, save } = useSave(theme, looks, {
    look,
    edits,
    onSaved(now) {
      const sent = new Set(edits.map(fieldOf));
      // What was typed while the server worked is still unsaved, and now builds on what was just stored.
      setTyped((old) =>
        old
          .filter((one) => !isHere(one) || !typed.includes(one))
          .map((one) =>
            isHere(one) && sent.has(fieldOf(one)) ? { ...one, base: valueIn(now, one), conflict: undefined } : one,
          ),
      );
      setObjections(NO_OBJECTIONS);
    },
    onConflict(fields, now) {
      setTyped((old) =>
        old.map((one) =>
          isHere(one) && fields.includes(fieldOf(one)) ? { ...one, base: valueIn(now, one), conflict: true } : one,
        ),
      );
    },
    onRefused: ({ fields, positions }) => setObjections({ errors: fields, positions }),
  });

  function edit(setting: keyof DesignSettings, key: string, value: string | null): void {
    const isSame = (one: Edit): boolean => isHere(one) && one.setting === setting && one.key === key;
    const base = valueIn(saved, { setting, key });
    setTyped((old) => {
      const others = old.filter((one) => !isSame(one));
      // During a save the saved value is about to change, so going back to it is an edit too.
      if (value === base && !saving) return others;
      const earlier = old.find((one) => isSame(one) && one.value !== base);
      return [...others, { setting, key, look: look?.name, base, ...earlier, value }];
    });
    forgetObjections([{ setting, key }]);
  }

  function forgetObjections(entries: readonly EntryName[]): void {
    const fields = new Set(entries.map(fieldOf));
    setObjections(({ errors, positions }) => ({
      errors: without(errors, fields),
      positions: without(positions, fields),
    }));
  }

  return {
    ...objections,
    looks,
    look,
    saved,
    design,
    changes: toChanges(differences(settings, toChanges([...listOf(look?.changes ?? {}), ...edits]))),
    unsaved: edits.length,
    saving,
    conflicts: Object.fromEntries(edits.filter(({ conflict }) => conflict).map((one) => [fieldOf(one), one.base])),
    editedTokens,
    valueOf: (setting, key) => valueIn(design, { setting, key }) ?? undefined,
    isUnsaved: (setting, key) => valueIn(design, { setting, key }) !== valueIn(saved, { setting, key }),
    hasDraft: (name) => allEdits.some((one) => one.look === name),
    edit,
    editToken(token, override) {
      setEditedTokens((old) => (old.some(({ id }) => id === token.id) ? old : [...old, token]));
      edit('overrides', token.id, override);
    },
    setErrors: (errors, positions = {}) => setObjections({ errors, positions }),
    discard(matches) {
      const left = allEdits.filter((one) => !isHere(one) || !matches(one));
      setTyped(left);
      setEditedTokens(editedTokens.filter(({ id }) => left.some(({ key }) => key === id)));
      forgetObjections(edits.filter(matches));
      return left.filter(isHere).length;
    },
    open(next) {
      setLook(next);
      setObjections(NO_OBJECTIONS);
    },
    save,
  };
}

function without<Value>(byField: Readonly<Record<string, Value>>, fields: ReadonlySet<string>): Record<string, Value> {
  return Object.fromEntries(Object.entries(byField).filter(([field]) => !fields.has(field)));
}
