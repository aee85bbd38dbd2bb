import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { SuggestedPair } from '../../../src/shared/types/suggestion.ts';
import { Button } from '../controls/button.tsx';
import { CodeField } from '../controls/field.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { useLanguage } from '../language.tsx';

interface CssPathFieldProps {
  readonly pair: SuggestedPair;
  /** Undefined while the admin has left the proposed path alone. */
  readonly typed: string | undefined;
  readonly error: string | undefined;
  readonly onChange: (typed: string) => void;
}

/** The way to give a proposal another `cssPath`. For a guess the field is open from the start. */
export function CssPathField({ pair, typed, error, onChange }: CssPathFieldProps): JSX.Element {
  const { t } = useLanguage();
  const id = `tscss-target-${useId()}`;
  const focus = useFocusAfterRender();
  if (!pair.guess && typed === undefined && !error) {
    const open = (): void => {
      onChange(pair.cssPath);
      focus(`#${id}`);
    };
    return (
      <Button kind="quiet" icon="pencil" label={t('proposal.changeNamed', { path: pair.cssPath })} onClick={open} />
    );
  }
  return (
    <CodeField
      id={id}
      label={t('proposal.target', { path: pair.scssPath })}
      error={error}
      value={typed ?? pair.cssPath}
      onChange={onChange}
    />
  );
}
