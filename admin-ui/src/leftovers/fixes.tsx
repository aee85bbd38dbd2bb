import type { JSX } from 'preact';
import { partsOfId } from '../../../src/shared/token-id.ts';
import { UnsavedTag } from '../controls/badge.tsx';
import { Button } from '../controls/button.tsx';
import { FieldError } from '../controls/field.tsx';
import { objectionTo } from '../design/objection.ts';
import { leaderOf } from '../design/ties.ts';
import { useLanguage } from '../language.tsx';
import { Group } from '../tokens/group.tsx';
import type { RowContext } from '../tokens/token-row.tsx';

type FixesProps = Pick<RowContext, 'theme' | 'form' | 'listing'>;

/** The fixed leftovers that were written straight into rules, and so have no token row. They are grouped by leader. */
export function Fixes({ theme, form, listing }: FixesProps): JSX.Element | null {
  const { t } = useLanguage();
  const lost = new Set(listing.orphans.map(({ id }) => id));
  const byLeader = new Map<string, string[]>();
  // A saved fix stays in view after its reset, until that is saved.
  for (const [id, value] of Object.entries({ ...form.saved.overrides, ...form.design.overrides })) {
    const leader = leaderOf(value);
    if (leader && partsOfId(id).isLiteral && !lost.has(id)) byLeader.set(leader, [...(byLeader.get(leader) ?? []), id]);
  }
  if (byLeader.size === 0) return null;
  return (
    <Group id="tscss-fixes" title={t('fixes.title')} note={t('fixes.hint')}>
      {[...byLeader].map(([leader, ids]) => (
        <FixRow key={leader} theme={theme} form={form} name={partsOfId(leader).name} ids={ids} />
      ))}
    </Group>
  );
}

interface FixRowProps extends Omit<FixesProps, 'listing'> {
  /** The name of the token that the places follow. */
  readonly name: string;
  readonly ids: readonly string[];
}

function FixRow({ theme, form, name, ids }: FixRowProps): JSX.Element {
  const { t } = useLanguage();
  const set = ids.filter((id) => form.valueOf('overrides', id) !== undefined);
  const isReset = set.length === 0;
  const shown = isReset ? ids : set;
  const title = t(shown.length === 1 ? 'fixes.count.one' : 'fixes.count', { count: shown.length, name });
  const error = ids.map((id) => objectionTo(`overrides.${id}`, form, t)).find(Boolean);

  function toggle(): void {
    for (const id of ids) form.edit('overrides', id, isReset ? (form.saved.overrides[id] ?? null) : null);
    // With only unsaved fixes the row goes away, and would take the focus with it.
    if (!ids.some((id) => id in form.saved.overrides))
      document.querySelector<HTMLElement>('.tscss-search input')?.focus({ preventScroll: true });
  }

  return (
    <li class="tscss-token tscss-token--saved">
      <details class="tscss-details">
        <summary>
          {isReset ? <del>{title}</del> : title}
          {ids.some((id) => form.isUnsaved('overrides', id)) && <UnsavedTag />}
        </summary>
        <ul>
          {shown.map((id) => (
            <li key={id}>
              <code>{partsOfId(id).name}</code> {partsOfId(id).file}
            </li>
          ))}
        </ul>
      </details>
      {!theme.state.locked.overrides && (
        <Button
          kind="quiet"
          icon={isReset ? 'plus' : 'undo'}
          label={t(isReset ? 'fixes.keep' : 'fixes.reset', { name })}
          onClick={toggle}
        />
      )}
      <div class="tscss-token__error" aria-live="polite">
        <FieldError id={`tscss-fixes-${encodeURIComponent(ids[0] ?? '')}`} error={error} />
      </div>
    </li>
  );
}
