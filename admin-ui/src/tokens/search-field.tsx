import type { JSX } from 'preact';
import { Icon } from '../controls/icon.tsx';
import { useLanguage } from '../language.tsx';

/** The field in which tokens are searched. */
export function SearchField({ text, onChange }: { text: string; onChange: (text: string) => void }): JSX.Element {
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
