import type { JSX } from 'preact';
import { api } from '../api.ts';
import { Awaited } from '../controls/awaited.tsx';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { LockNotice } from '../controls/lock-notice.tsx';
import { Notice } from '../controls/notice.tsx';
import { ProgressBar } from '../controls/progress-bar.tsx';
import { useLanguage } from '../language.tsx';
import type { Finding } from '../pick/element-tokens.ts';
import type { Answer } from '../query.ts';
import { UploadList } from '../uploads/upload-list.tsx';
import type { Listing } from './listing.ts';
import { TokenGroups } from './token-groups.tsx';
import type { RowContext } from './token-row.tsx';

interface TokenListProps {
  readonly context: Omit<RowContext, 'listing'>;
  readonly listing: Answer<Listing>;
  readonly search: string;
  readonly picked: Finding;
  readonly onSearch: (text: string) => void;
  readonly onClosePicked: () => void;
}

/** The search, the tokens with what may be missing from them, and the uploads. */
export function TokenList({ context, listing, search, onSearch, ...picking }: TokenListProps): JSX.Element {
  const { t } = useLanguage();
  const { theme, leftovers, uploads } = context;
  const lock = theme.state.locked.overrides;
  return (
    <>
      <SearchField text={search} onChange={onSearch} />
      {lock && <LockNotice source={lock} />}
      {!listing.value && !listing.refusal && <Reading />}
      {listing.value && <Gaps listing={listing.value} onRetry={listing.retry} />}
      {leftovers.omitted > 0 && (
        <Notice tone="warning">
          <p>{t('leftovers.omitted', { count: leftovers.omitted })}</p>
        </Notice>
      )}
      {leftovers.refusal && (
        <Notice tone="warning">
          <p>{t('leftovers.failed', { cause: leftovers.refusal.message })}</p>
          <Button onClick={leftovers.retry}>{t('leftovers.retry')}</Button>
        </Notice>
      )}
      {(listing.value || listing.refusal) && (
        <Awaited answer={listing}>{(value) => <TokenGroups {...context} {...picking} listing={value} />}</Awaited>
      )}
      {listing.value && !search && <UploadList uploads={uploads} />}
    </>
  );
}

function Gaps({ listing, onRetry }: { listing: Listing; onRetry: () => void }): JSX.Element {
  const { t } = useLanguage();
  const { timedOut, incomplete, unread } = listing;
  return (
    <>
      {(timedOut || incomplete) && (
        <Notice tone="warning">
          <p>{t(timedOut ? 'tokens.timedOut' : 'tokens.incomplete')}</p>
          {timedOut && <Button onClick={onRetry}>{t('failure.retry')}</Button>}
        </Notice>
      )}
      {unread.length > 0 && <Notice tone="warning">{t('tokens.unread', { files: unread.join(', ') })}</Notice>}
    </>
  );
}

/** How far Sass has come with the first listing. */
function Reading(): JSX.Element {
  const { t } = useLanguage();
  return (
    <ProgressBar
      ask={api.tokenProgress}
      label={t('tokens.reading')}
      labelAt={({ done, total }) => t('tokens.reading.step', { step: done + 1, total })}
    />
  );
}

/** The field in which tokens are searched. */
function SearchField({ text, onChange }: { text: string; onChange: (text: string) => void }): JSX.Element {
  const { t } = useLanguage();
  return (
    <div class="tscss-search">
      <Icon name="search" />
      <input
        class="tscss-input"
        type="search"
        value={text}
        maxLength={100}
        aria-label={t('tokens.search')}
        placeholder={t('tokens.searchHint')}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </div>
  );
}
