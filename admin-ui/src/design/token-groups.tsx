import type { JSX } from 'preact';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { Blank } from '../controls/blank.tsx';
import { Button } from '../controls/button.tsx';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import { FileGroup } from './file-group.tsx';
import type { DesignForm } from './form.ts';
import { Group } from './group.tsx';
import { join, type Listing } from './listing.ts';
import { refusedFields } from './objection.ts';
import { Orphans, Presets } from './saved-entries.tsx';
import { TokenRow } from './token-row.tsx';

interface TokenGroupsProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly listing: Listing;
  /** The tokens of the element that was picked in the preview. */
  readonly picked: readonly Token[];
  readonly onClosePicked: () => void;
}

/** So few tokens outside Brand are not worth folding away. */
const FEW = 20;

/** A search unfolds the files of this many results. */
const FIRST_RESULTS = 100;

/** The picked tokens, Brand, and the rest by file. A token is in the first of these that it belongs to. */
export function TokenGroups({ theme, form, listing, picked, onClosePicked }: TokenGroupsProps): JSX.Element {
  const { t } = useLanguage();
  const { search, found, design } = listing;
  const context = { theme, form, design };
  const refused = new Set(refusedFields(form));
  const known = join(listing.tokens, form.editedTokens);
  // A refused value stays in view, whatever the search.
  const listed = search
    ? join(
        found,
        known.filter(({ id }) => refused.has(`overrides.${id}`)),
      )
    : known;
  const unpicked = listed.filter(({ id }) => !picked.some((token) => token.id === id));
  const brand = unpicked.filter(({ featured }) => featured);
  const rest = unpicked.filter(({ featured }) => !featured);
  const unfolded = new Set((search || rest.length <= FEW ? rest.slice(0, FIRST_RESULTS) : []).map(({ file }) => file));
  const emptiness = search ? 'noMatch' : 'empty';
  const row = (token: Token): JSX.Element => <TokenRow key={token.id} token={token} {...context} />;

  return (
    <>
      <p class="tscss-unseen" aria-live="polite">
        {search && t('tokens.found', { count: found.length })}
      </p>
      {listing.incomplete && (
        <Notice icon="warning" tone="warning">
          {t('tokens.incomplete')}
        </Notice>
      )}
      {listing.unread.length > 0 && (
        <Notice icon="warning" tone="warning">
          {t('tokens.unread', { files: listing.unread.join(', ') })}
        </Notice>
      )}
      {picked.length > 0 && (
        <Group
          id="tscss-picked"
          title={t('tokens.picked')}
          action={<Button kind="quiet" icon="close" label={t('tokens.picked.close')} onClick={onClosePicked} />}
        >
          {picked.map((token) => row(listing.tokens.find(({ id }) => id === token.id) ?? token))}
        </Group>
      )}
      {brand.length > 0 && (
        <Group id="tscss-brand" title={t('tokens.brand')}>
          {brand.map(row)}
        </Group>
      )}
      {listed.length === 0 && (
        <div class="tscss-card">
          <Blank
            icon={search ? 'search' : 'braces'}
            title={t(`tokens.${emptiness}`, { search })}
            text={t(`tokens.${emptiness}.hint`)}
          />
        </div>
      )}
      <Orphans theme={theme} form={form} listing={listing} />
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
