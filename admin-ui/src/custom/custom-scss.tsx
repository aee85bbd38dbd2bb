import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Blank } from '../controls/blank.tsx';
import { Button } from '../controls/button.tsx';
import { SelectField } from '../controls/field.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Notice } from '../controls/notice.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import { Leftover } from './leftover.tsx';
import { PairScss } from './pair-scss.tsx';
import { problemOf } from './problem.ts';

const CHOOSER = 'tscss-custom-pair';

/** The admin's own SCSS: an editor for one pair at a time, and what is left of pairs that were removed. */
export function CustomScss({ theme, form }: { theme: Theme; form: DesignForm }): JSX.Element {
  const { t } = useLanguage();
  const focus = useFocusAfterRender();
  const { pairs, settings } = theme.state;
  const failing = pairs.filter((one) => problemOf(form, one));
  const [chosen, setChosen] = useState(
    () => (failing[0] ?? pairs.find(({ cssPath }) => form.valueOf('customScss', cssPath)))?.cssPath,
  );
  const pair = pairs.find(({ cssPath }) => cssPath === chosen) ?? pairs[0];
  const leftovers = Object.keys({ ...settings.customScss, ...form.changes.customScss }).filter(
    (key) => !pairs.some(({ cssPath }) => cssPath === key),
  );

  function labelOf(cssPath: string): string {
    if (form.changes.customScss?.[cssPath] !== undefined) return t('custom.option.unsaved', { path: cssPath });
    return settings.customScss[cssPath] ? t('custom.option.used', { path: cssPath }) : cssPath;
  }

  function show(cssPath: string): void {
    setChosen(cssPath);
    focus(`#${CHOOSER}`);
  }

  return (
    <div class="tscss-custom">
      <div class="tscss-card tscss-custom__card">
        {pairs.length > 1 && (
          <SelectField
            id={CHOOSER}
            label={t('custom.pair')}
            value={pair?.cssPath}
            options={pairs.map(({ cssPath }) => [cssPath, labelOf(cssPath)])}
            onChange={setChosen}
            code
          />
        )}
        {failing
          .filter((other) => other !== pair)
          .map(({ cssPath }) => (
            <Notice key={cssPath} icon="error" tone="danger">
              <p>{t('custom.elsewhere', { path: cssPath })}</p>
              <Button label={t('custom.show.label', { path: cssPath })} onClick={() => show(cssPath)}>
                {t('custom.show')}
              </Button>
            </Notice>
          ))}
        {pair ? (
          <PairScss key={pair.cssPath} theme={theme} form={form} pair={pair} />
        ) : (
          <Blank icon="braces" title={t('custom.noPairs')} text={t('custom.noPairs.hint')} />
        )}
      </div>
      {leftovers.map((cssPath) => (
        <Leftover key={cssPath} theme={theme} form={form} cssPath={cssPath} />
      ))}
    </div>
  );
}
