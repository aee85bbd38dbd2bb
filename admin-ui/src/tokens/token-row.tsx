import type { JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { SiteWarning } from '../../../src/shared/types/index.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { faintOpacity } from '../colour.ts';
import { UnsavedTag } from '../controls/badge.tsx';
import { Button } from '../controls/button.tsx';
import { FieldError } from '../controls/field.tsx';
import { Notice } from '../controls/notice.tsx';
import type { DesignForm } from '../design/form.ts';
import { objectionTo } from '../design/objection.ts';
import { followersOf, leaderOf } from '../design/ties.ts';
import { inWords } from '../design/wording.ts';
import { useLanguage } from '../language.tsx';
import { LeftoverOffer } from '../leftovers/leftover-offer.tsx';
import type { Leftovers } from '../leftovers/leftovers.ts';
import type { Translate } from '../messages.ts';
import { SiteWarnings } from '../overview/site-warnings.tsx';
import type { Use } from '../pick/paints.ts';
import type { Compiled } from '../preview/compiled.ts';
import type { Theme } from '../theme.ts';
import { FontHint, FontList } from '../uploads/font-list.tsx';
import { ImageControl } from '../uploads/image-control.tsx';
import type { Uploads } from '../uploads/uploads.ts';
import { Candidates } from './candidates.tsx';
import type { Listing } from './listing.ts';
import { overrideFor, type TokenValue, tokenValue } from './token-value.ts';
import { ValueControl } from './value-control.tsx';

/** What every row needs besides its token. */
export interface RowContext {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly listing: Listing;
  readonly compiled: Compiled | null;
  readonly leftovers: Leftovers;
  readonly uploads: Uploads;
}

interface TokenRowProps extends RowContext {
  readonly token: Token;
  /** What the token sets on the picked element, such as its text colour. */
  readonly uses?: readonly Use[];
}

/** A value with more characters gets a line of its own. */
const FITS_BESIDE_NAME = 16;

/** One token: its names, its value, where that comes from, and the way back to the theme's. */
export function TokenRow({ token, uses = [], ...context }: TokenRowProps): JSX.Element {
  const { t } = useLanguage();
  const id = `tscss-token-${useId()}`;
  const { theme, form, listing, compiled, leftovers, uploads } = context;
  const { settings, locked, pairs } = theme.state;
  const field = `overrides.${token.id}`;
  const value = tokenValue(token, listing, form, compiled);
  const { override, corrected, text, written, resolved, preset, before } = value;
  const error = objectionTo(field, form, t);
  const all: readonly SiteWarning[] = [...theme.state.warnings, ...pairs.flatMap((pair) => pair.warnings)];
  // Several pairs can have the same warning.
  const warnings = [...new Map(all.filter((one) => one.field === field).map((one) => [one.message, one])).values()];
  const hasNoEffect = warnings.some(({ code }) => code === 'OVERRIDE_NOT_APPLIED') && !locked.overrides;
  const name = token.scope ? `${token.name} (${token.scope})` : token.name;
  // An override would get round a preset that the site's code has fixed.
  const readOnly = Boolean(locked.overrides || (preset && locked.variables && !settings.overrides[token.id]));
  const leader = leaderOf(override);
  const isImage = token.kind === 'image';
  // The layout is chosen once, so that a save does not move the field.
  const [isLong] = useState(isImage || token.kind === 'font' || text.length > FITS_BESIDE_NAME);
  const [showsFonts, setShowsFonts] = useState(false);
  const control = {
    id,
    name,
    value,
    describedBy: error ? `${id}-error` : `${id}-about`,
    invalid: Boolean(error),
    locked: readOnly,
    onChange: (next: string | null) => form.editToken(token, next),
  };
  const focusField = (): void => document.getElementById(id)?.focus();

  function set(next: string | null): void {
    form.editToken(token, next);
    focusField();
  }

  function reset(): void {
    for (const [follower] of followersOf(form.design, token.id)) form.edit('overrides', follower, null);
    set(null);
  }

  function closeFonts(): void {
    setShowsFonts(false);
    document.getElementById(`${id}-fonts`)?.focus();
  }

  return (
    <li class={`tscss-token${isLong ? ' tscss-token--long' : ''}`}>
      <div class="tscss-token__text">
        <label class="tscss-token__name" for={id}>
          {token.featured && labelOf(token, t) !== token.name && (
            <span class="tscss-token__label">{labelOf(token, t)} </span>
          )}
          <code>{token.name}</code>
          {token.scope && (
            <>
              {' '}
              <span class="tscss-token__scope">{token.scope}</span>
            </>
          )}
        </label>
        {form.isUnsaved('overrides', token.id) && <UnsavedTag />}
        <div class="tscss-token__about" id={`${id}-about`}>
          {uses.length > 0 && <p class="tscss-token__use">{uses.map((use) => t(`pick.use.${use}`)).join(', ')}</p>}
          {token.places && (
            <p>{t(token.places === 1 ? 'tokens.places.one' : 'tokens.places', { count: token.places })}</p>
          )}
          {token.comment && <p>{token.comment}</p>}
          {override && leader && !isImage && <p class="tscss-token__use">{inWords(override, t)}</p>}
          {resolved && resolved !== (corrected ?? text) && !isImage && (
            <Fact label={t(resolved === token.resolved ? 'tokens.resolved' : 'tokens.drafted')} value={resolved} />
          )}
          {written.toLowerCase() !== text.toLowerCase() && !isImage && (
            <Fact label={t('tokens.written')} value={written} />
          )}
          {preset && override === undefined && <Fact label={t('tokens.preset')} value={`$${preset}`} />}
          {before && <Fact label={t('tokens.resolved')} value={before} />}
        </div>
      </div>
      <div class="tscss-token__value">
        {isImage ? (
          <ImageControl
            {...control}
            token={token}
            uploads={uploads}
            sheets={pairs.map(({ url }) => url)}
            followed={leader && form.valueOf('overrides', leader)}
          />
        ) : (
          <ValueControl {...control} token={token} />
        )}
        {token.kind === 'font' && !readOnly && (
          <Button
            id={`${id}-fonts`}
            icon={showsFonts ? 'fold' : 'unfold'}
            label={t('fonts.choose', { name })}
            expanded={showsFonts}
            onClick={() => setShowsFonts(!showsFonts)}
          />
        )}
        {!locked.overrides && (
          <span class="tscss-token__reset">
            {override !== undefined && (
              <Button kind="quiet" icon="undo" label={t('tokens.reset', { name })} onClick={reset} />
            )}
            {before && !readOnly && (
              <Button
                kind="quiet"
                icon="pin"
                label={t('tokens.pin', { name, value: before })}
                onClick={() => set(before)}
              />
            )}
          </span>
        )}
      </div>
      {showsFonts && (
        <FontList
          name={name}
          uploads={uploads}
          value={corrected ?? text}
          onChoose={(font) => form.editToken(token, overrideFor(font, value))}
          onClose={closeFonts}
        />
      )}
      <div class="tscss-token__error" aria-live="polite">
        <FieldError id={`${id}-error`} error={error} />
        {corrected && !error && (
          <p class="tscss-token__note">
            {t('tokens.corrected')} <code>{`${override} → ${corrected}`}</code>
          </p>
        )}
        {token.kind === 'color' && override && !error && <FaintHint value={value} />}
        {token.kind === 'font' && override && resolved && <FontHint uploads={uploads} value={resolved} own={written} />}
        <SiteWarnings warnings={warnings} />
      </div>
      {hasNoEffect && (
        <Candidates
          form={form}
          from={token}
          tokens={listing.tokens.filter((other) => other.name === token.name)}
          onMoved={focusField}
        />
      )}
      {(override !== undefined || preset) && !locked.overrides && (
        <LeftoverOffer form={form} leftovers={leftovers.of(token)} onFixed={focusField} />
      )}
    </li>
  );
}

/** `#d624` is a valid colour, but usually a typo. There is no hint if the theme's colour is faint too, as a shadow's is. */
function FaintHint({ value: { corrected, text, fallback } }: { value: TokenValue }): JSX.Element | null {
  const { t } = useLanguage();
  const percent = faintOpacity(corrected ?? text);
  if (percent === undefined || faintOpacity(fallback) !== undefined) return null;
  return <Notice tone="warning">{t('tokens.faint', { percent })}</Notice>;
}

function Fact({ label, value }: { label: string; value: string }): JSX.Element {
  return (
    <p class="tscss-token__fact">
      {label} <code title={value}>{value}</code>
    </p>
  );
}

// A theme's own word for its main colour, such as "Accent", says more than ours.
function labelOf({ role, label }: Token, t: Translate): string {
  return !role || (role === 'primary' && label !== 'Primary') ? label : t(`role.${role}`);
}
