import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { DesignSettings } from '../../../src/shared/settings.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { Button } from '../controls/button.tsx';
import { FieldError } from '../controls/field-error.tsx';
import { useLanguage } from '../language.tsx';
import type { Translate } from '../messages.ts';
import { SiteWarnings } from '../overview/site-warnings.tsx';
import type { Theme } from '../theme.ts';
import type { DesignForm } from './form.ts';
import { objectionTo } from './objection.ts';
import { tokenValue } from './token-value.ts';
import { ValueControl } from './value-control.tsx';

/** What every row needs besides its token. */
export interface RowContext {
  readonly theme: Theme;
  readonly form: DesignForm;
  /** The saved values that the tokens were resolved with. */
  readonly design: DesignSettings;
}

/** A value with more characters gets a line of its own. */
const FITS_BESIDE_NAME = 16;

/** One token: its names, its value, where that comes from, and the way back to the theme's. */
export function TokenRow({ token, theme, form, design }: RowContext & { token: Token }): JSX.Element {
  const { t } = useLanguage();
  const id = `tscss-token-${useId()}`;
  const { settings, locked, warnings } = theme.state;
  const field = `overrides.${token.id}`;
  const value = tokenValue(token, design, form);
  const { override, written, resolved, preset } = value;
  const text = override ?? value.fallback;
  const error = objectionTo(field, form, t);
  const name = token.scope ? `${token.name} (${token.scope})` : token.name;
  // An override would get round a preset that the site's code has fixed.
  const readOnly = Boolean(locked.overrides || (preset && locked.variables && !settings.overrides[token.id]));
  const isLong = (settings.overrides[token.id] ?? token.resolved).length > FITS_BESIDE_NAME;

  function reset(): void {
    form.editToken(token, null);
    document.getElementById(id)?.focus();
  }

  return (
    <li class={`tscss-token${isLong ? ' tscss-token--long' : ''}`}>
      <div class="tscss-token__text">
        <label class="tscss-token__name" for={id}>
          {token.featured && <span class="tscss-token__label">{labelOf(token, t)} </span>}
          <code>{token.name}</code>
          {token.scope && (
            <>
              {' '}
              <span class="tscss-token__scope">{token.scope}</span>
            </>
          )}
        </label>
        {override !== settings.overrides[token.id] && (
          <span class="tscss-tag tscss-tag--accent">{t('state.unsaved')}</span>
        )}
        <div class="tscss-token__about" id={`${id}-about`}>
          {token.comment && <p>{token.comment}</p>}
          {resolved && resolved !== text && <Fact label={t('tokens.resolved')} value={resolved} />}
          {written.toLowerCase() !== text.toLowerCase() && <Fact label={t('tokens.written')} value={written} />}
          {preset && override === undefined && <Fact label={t('tokens.preset')} value={`$${preset}`} />}
        </div>
      </div>
      <div class="tscss-token__value">
        <ValueControl
          id={id}
          name={name}
          token={token}
          value={value}
          describedBy={error ? `${id}-error` : `${id}-about`}
          invalid={Boolean(error)}
          locked={readOnly}
          onChange={(next) => form.editToken(token, next)}
        />
        {!locked.overrides && (
          <span class="tscss-token__reset">
            {override !== undefined && (
              <Button kind="quiet" icon="undo" label={t('tokens.reset', { name })} onClick={reset} />
            )}
          </span>
        )}
      </div>
      <div class="tscss-token__error" aria-live="polite">
        <FieldError id={`${id}-error`} error={error} />
        <SiteWarnings warnings={warnings.filter((warning) => warning.field === field)} />
      </div>
    </li>
  );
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
