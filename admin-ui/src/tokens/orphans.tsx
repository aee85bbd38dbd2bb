import type { JSX } from 'preact';
import type { Orphan, Token } from '../../../src/shared/types/tokens.ts';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { followersOf, tiedTo } from '../design/ties.ts';
import { useLanguage } from '../language.tsx';
import { Group } from './group.tsx';
import { SavedEntry } from './saved-entry.tsx';
import type { RowContext } from './token-row.tsx';

type OrphansProps = Pick<RowContext, 'theme' | 'form' | 'listing'>;

/** The overrides whose place in the theme is gone. */
export function Orphans({ listing: { orphans, incomplete }, ...context }: OrphansProps): JSX.Element | null {
  const { t } = useLanguage();
  const saved = orphans.filter(({ id }) => Object.hasOwn(context.form.saved.overrides, id));
  if (saved.length === 0) return null;
  return (
    <Group id="tscss-orphans" title={t('orphans.title')} note={t(incomplete ? 'orphans.unsure' : 'orphans.hint')}>
      {saved.map((orphan) => (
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

  function retie(from: string, to: string): void {
    for (const [follower, tie] of followersOf(form.design, from)) form.edit('overrides', follower, tiedTo(to, tie));
  }

  function move(token: Token): void {
    form.edit('overrides', id, null);
    form.editToken(token, value ?? null);
    retie(id, token.id);
    focus(`[data-entry="${CSS.escape(id)}"] > button`);
  }

  function moveBack(): void {
    if (!movedTo) return;
    form.edit('overrides', movedTo.id, null);
    retie(movedTo.id, id);
  }

  return (
    <SavedEntry
      theme={theme}
      form={form}
      entry={{ setting: 'overrides', key: id }}
      name={name}
      about={movedTo ? t('orphans.moved', { name: movedTo.name, file: movedTo.file }) : file}
      onKeep={moveBack}
    >
      {value !== undefined && !theme.state.locked.overrides && candidates.length > 0 && (
        <ul class="tscss-candidates" aria-label={t('orphans.candidates', { name })}>
          {candidates.map((token) => {
            const place = `${token.file}:${token.line}`;
            return (
              <li key={token.id}>
                <p>
                  <code>{`${token.name}: ${token.value}`}</code> <span>{[place, token.scope].join(' ')}</span>
                </p>
                <Button label={t('orphans.move.label', { name: token.name, place })} onClick={() => move(token)}>
                  {t('orphans.move')}
                </Button>
              </li>
            );
          })}
        </ul>
      )}
    </SavedEntry>
  );
}
