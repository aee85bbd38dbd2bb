import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { PAGE } from '../../../src/shared/page-token.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { Button } from '../controls/button.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Icon } from '../controls/icon.tsx';
import { refusedFields } from '../design/objection.ts';
import { useLanguage } from '../language.tsx';
import { type RowContext, TokenRow } from './token-row.tsx';

interface FileGroupProps extends RowContext {
  readonly file: string;
  readonly tokens: readonly Token[];
  readonly startsOpen: boolean;
}

const PAGE_SIZE = 50;

/** One file's tokens. Rows are rendered only when it is unfolded, and then a page at a time. */
export function FileGroup({ file, tokens, startsOpen, ...context }: FileGroupProps): JSX.Element {
  const { t } = useLanguage();
  const { form } = context;
  const focus = useFocusAfterRender();
  const edited = new Set(form.editedTokens.map(({ id }) => id));
  const refused = new Set(refusedFields(form));
  const isRefused = ({ id }: Token): boolean => refused.has(`overrides.${id}`);
  const [open, setOpen] = useState(
    startsOpen || tokens.some(({ id }) => edited.has(id) || id in (form.changes.overrides ?? {})),
  );
  const [limit, setLimit] = useState(PAGE_SIZE);
  const mustBeOpen = tokens.some(isRefused);
  // The group stays open when the error goes, because the admin is then typing in it.
  if (mustBeOpen && !open) setOpen(true);

  const overridden = tokens.filter(({ id }) => form.valueOf('overrides', id) !== undefined);
  const shown = tokens.filter(
    (token, index) => index < limit || edited.has(token.id) || isRefused(token) || overridden.includes(token),
  );

  function showMore(): void {
    setLimit(limit + PAGE_SIZE);
    focus(`[data-file="${CSS.escape(file)}"] li:nth-child(${limit + 1}) [id]:is(input, select)`);
  }

  return (
    <section class="tscss-card tscss-group" data-file={file}>
      <h2>
        <button type="button" class="tscss-group__head" aria-expanded={open} onClick={() => setOpen(!open)}>
          <Icon name={open ? 'fold' : 'unfold'} />
          {file === PAGE ? t('images.page') : <code title={file}>{file.replace(/^.*node_modules\//, '')}</code>}
          {tokens[0]?.library && <span class="tscss-tag">{t('tokens.library')}</span>}
          {overridden.length > 0 && (
            <span class="tscss-tag tscss-tag--accent">{t('tokens.changed', { count: overridden.length })}</span>
          )}
          <span class="tscss-group__count">{tokens.length}</span>
        </button>
      </h2>
      {(open || mustBeOpen) && (
        <ul>
          {shown.map((token) => (
            <TokenRow key={token.id} token={token} {...context} />
          ))}
        </ul>
      )}
      {open && shown.length < tokens.length && (
        <div class="tscss-group__more">
          <Button kind="quiet" onClick={showMore}>
            {t('tokens.more', { count: tokens.length - shown.length })}
          </Button>
        </div>
      )}
    </section>
  );
}
