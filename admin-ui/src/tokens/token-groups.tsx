import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { partsOfId } from '../../../src/shared/token-id.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { Blank } from '../controls/blank.tsx';
import { Button } from '../controls/button.tsx';
import { refusedFields } from '../design/objection.ts';
import { leaderOf } from '../design/ties.ts';
import { useLanguage } from '../language.tsx';
import { Fixes } from '../leftovers/fixes.tsx';
import type { Finding } from '../pick/element-tokens.ts';
import { Misses } from '../pick/misses.tsx';
import { FileGroup } from './file-group.tsx';
import { Group } from './group.tsx';
import { mergeById } from './listing.ts';
import { Orphans } from './orphans.tsx';
import { Presets } from './presets.tsx';
import { SavedEntry } from './saved-entry.tsx';
import { type RowContext, TokenRow } from './token-row.tsx';

interface TokenGroupsProps extends RowContext {
  /** What was picked in the preview. */
  readonly picked: Finding;
  readonly onClosePicked: () => void;
}

/** Up to this many tokens outside Brand are shown unfolded. */
const MOST_UNFOLDED = 20;

/** At most this many images are shown in a group of their own. The rest stay with their files. */
const FIRST_IMAGES = 8;

/** A search unfolds the files of this many results. */
const FIRST_RESULTS = 100;

/** The picked tokens, Brand, images, and the rest by file. A token is in the first of these that it belongs to. */
export function TokenGroups({ picked, onClosePicked, ...context }: TokenGroupsProps): JSX.Element {
  const { t } = useLanguage();
  const { theme, form, listing } = context;
  const { search, found } = listing;
  const fields = new Set(refusedFields(form));
  const known = useFirstOrder(mergeById(listing.tokens, form.editedTokens));
  // A refused value stays in view, whatever the search.
  const isRefused = (id: string): boolean => fields.has(`overrides.${id}`);
  const refused = known.filter(({ id }) => isRefused(id));
  const listed = search ? mergeById(found, refused) : known;
  const hasRow = (id: string): boolean =>
    [...listed, ...listing.orphans].some((one) => one.id === id) ||
    (partsOfId(id).isLiteral && Boolean(leaderOf(form.valueOf('overrides', id))));
  // A library's token is listed only once its value is accepted. A refused value for one still needs a row for its error.
  const rowless = Object.keys(form.design.overrides).filter((id) => isRefused(id) && !hasRow(id));
  const unpicked = listed.filter(({ id }) => !picked.tokens.some(({ token }) => token.id === id));
  const brand = unpicked.filter(({ featured }) => featured);
  const images = unpicked.filter(({ featured, kind }) => !featured && kind === 'image').slice(0, FIRST_IMAGES);
  const rest = unpicked.filter((token) => !token.featured && !images.includes(token));
  const unfolded = new Set(
    (search || rest.length <= MOST_UNFOLDED ? rest.slice(0, FIRST_RESULTS) : []).map(({ file }) => file),
  );
  const newest = mergeById(listing.tokens, listing.picked, known);
  const blank = search ? 'noMatch' : 'empty';
  const row = (token: Token): JSX.Element => <TokenRow key={token.id} token={token} {...context} />;

  return (
    <>
      <p class="tscss-visually-hidden" aria-live="polite">
        {search && t('tokens.found', { count: found.length })}
      </p>
      {picked.tokens.length > 0 && (
        <Group
          id="tscss-picked"
          title={t('tokens.picked')}
          note={picked.misses.length > 0 && <Misses misses={picked.misses} />}
          action={<Button kind="quiet" icon="close" label={t('tokens.picked.close')} onClick={onClosePicked} />}
        >
          {picked.tokens.map(({ token, uses }) => (
            <TokenRow
              key={token.id}
              token={newest.find(({ id }) => id === token.id) ?? token}
              uses={uses}
              {...context}
            />
          ))}
        </Group>
      )}
      {rowless.length > 0 && (
        <Group id="tscss-refused" title={t('tokens.refused')} note={t('tokens.refused.hint')}>
          {rowless.map((key) => (
            <SavedEntry
              key={key}
              theme={theme}
              form={form}
              entry={{ setting: 'overrides', key }}
              name={partsOfId(key).name}
            />
          ))}
        </Group>
      )}
      <Orphans theme={theme} form={form} listing={listing} />
      {brand.length > 0 && (
        <Group id="tscss-brand" title={t('tokens.brand')}>
          {brand.map(row)}
        </Group>
      )}
      {images.length > 0 && (
        <Group id="tscss-images" title={t('images.title')}>
          {images.map(row)}
        </Group>
      )}
      {listed.length === 0 && (
        <div class="tscss-card">
          <Blank
            icon={search ? 'search' : 'braces'}
            title={t(`tokens.${blank}`, { search })}
            text={t(`tokens.${blank}.hint`)}
          />
        </div>
      )}
      <Fixes theme={theme} form={form} listing={listing} />
      {[...new Set(rest.map(({ file }) => file))].map((file) => (
        <FileGroup
          key={`${file}\n${search}`}
          file={file}
          tokens={rest.filter((token) => token.file === file)}
          startsOpen={unfolded.has(file)}
          {...context}
        />
      ))}
      <Presets theme={theme} form={form} listing={listing} />
    </>
  );
}

/** `tokens` in the order in which they were first shown, so that a new listing moves no row under the admin's hands. */
function useFirstOrder(tokens: readonly Token[]): Token[] {
  const [ranks] = useState(() => new Map<string, number>());
  for (const { id } of tokens) if (!ranks.has(id)) ranks.set(id, ranks.size);
  return tokens.toSorted((a, b) => Number(ranks.get(a.id)) - Number(ranks.get(b.id)));
}
