import type { JSX } from 'preact';
import type { Orphan } from '../../../src/shared/types/tokens.ts';
import { useFocusAfterRender } from '../controls/focus.ts';
import { useLanguage } from '../language.tsx';
import { Candidates, moveOverride } from './candidates.tsx';
import { Group } from './group.tsx';
import { SavedEntry } from './saved-entry.tsx';
import type { RowContext } from './token-row.tsx';

type OrphansProps = Pick<RowContext, 'theme' | 'form' | 'listing'>;

/** The overrides whose token the theme no longer has. */
export function Orphans({ listing: { orphans, incomplete }, ...context }: OrphansProps): JSX.Element | null {
  const { t } = useLanguage();
  const { saved, design } = context.form;
  const shown = orphans.filter(({ id }) => id in saved.overrides || id in design.overrides);
  if (shown.length === 0) return null;
  return (
    <Group id="tscss-orphans" title={t('orphans.title')} note={t(incomplete ? 'orphans.unsure' : 'orphans.hint')}>
      {shown.map((orphan) => (
        <OrphanRow key={orphan.id} orphan={orphan} {...context} />
      ))}
    </Group>
  );
}

function OrphanRow({ orphan, theme, form }: Omit<OrphansProps, 'listing'> & { orphan: Orphan }): JSX.Element {
  const { t } = useLanguage();
  const focus = useFocusAfterRender();
  const { id, name, file, candidates } = orphan;
  const value = form.valueOf('overrides', id);
  const saved = form.saved.overrides[id];
  const movedTo = value === undefined ? candidates.find((one) => form.design.overrides[one.id] === saved) : undefined;

  return (
    <SavedEntry
      theme={theme}
      form={form}
      entry={{ setting: 'overrides', key: id }}
      name={name}
      about={movedTo ? t('orphans.moved', { name: movedTo.name, file: movedTo.file }) : file}
      onKeep={() => movedTo && moveOverride(form, movedTo.id, id)}
    >
      {!theme.state.locked.overrides && (
        <Candidates
          form={form}
          from={orphan}
          tokens={candidates}
          onMoved={() => focus(`[data-entry="${CSS.escape(id)}"] > button`)}
        />
      )}
    </SavedEntry>
  );
}
