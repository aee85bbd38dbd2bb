import type { JSX } from 'preact';
import type { DesignForm } from '../design/form.ts';
import type { Theme } from '../theme.ts';

/** A text field for each pair's custom SCSS. */
export function CustomScss({ theme, form }: { theme: Theme; form: DesignForm }): JSX.Element {
  return (
    <>
      {theme.state.pairs.map(({ cssPath }) => (
        <textarea
          key={cssPath}
          class="tscss-input tscss-input--code"
          aria-label={cssPath}
          value={form.valueOf('customScss', cssPath) ?? ''}
          onInput={(event) => form.edit('customScss', cssPath, event.currentTarget.value || null)}
        />
      ))}
    </>
  );
}
