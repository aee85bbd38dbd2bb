import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { Blank } from '../controls/blank.tsx';
import { Button } from '../controls/button.tsx';
import { SelectField } from '../controls/field.tsx';
import { useFocusAfterRender } from '../controls/focus.ts';
import { Notice } from '../controls/notice.tsx';
import type { DesignForm } from '../design/form.ts';
import { useLanguage } from '../language.tsx';
import type { Compiled } from '../preview/compiled.ts';
import type { Theme } from '../theme.ts';
import { PairScss } from './pair-scss.tsx';
import { problemOf } from './problem.ts';
import { RemovedPair } from './removed-pair.tsx';

const CHOOSER = 'tscss-custom-pair';

interface CustomScssProps {
  readonly theme: Theme;
  readonly form: DesignForm;
  readonly compiled: Compiled | null;
  /** The pair whose editor is shown. */
  readonly pair: PairStatus | undefined;
  readonly onShow: (cssPath: string) => void;
}

/** The pair whose custom SCSS is shown, and the way to choose another. At first it is one that fails, or that has some. */
export function useShownPair(
  { state: { pairs } }: Theme,
  form: DesignForm,
): [PairStatus | undefined, (cssPath: string) => void] {
  const [chosen, setChosen] = useState(
    () =>
      (
        pairs.find((one) => problemOf(form, one)) ??
        pairs.find(({ cssPath }) => form.isUnsaved('customScss', cssPath)) ??
        pairs.find(({ cssPath }) => form.valueOf('customScss', cssPath))
      )?.cssPath,
  );
  return [pairs.find(({ cssPath }) => cssPath === chosen) ?? pairs[0], setChosen];
}

/** The admin's own SCSS: an editor for one pair at a time, and what is left of pairs that were removed. */
export function CustomScss({ theme, form, compiled, pair, onShow }: CustomScssProps): JSX.Element {
  const { t } = useLanguage();
  const focus = useFocusAfterRender();
  const { pairs } = theme.state;
  const failing = pairs.filter((one) => problemOf(form, one));
  const removed = Object.keys({ ...form.saved.customScss, ...form.changes.customScss }).filter(
    (key) => !pairs.some(({ cssPath }) => cssPath === key),
  );

  function labelOf(cssPath: string): string {
    if (form.isUnsaved('customScss', cssPath)) return t('custom.option.unsaved', { path: cssPath });
    return form.saved.customScss[cssPath] ? t('custom.option.used', { path: cssPath }) : cssPath;
  }

  function show(cssPath: string): void {
    onShow(cssPath);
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
            onChange={onShow}
            code
          />
        )}
        {failing
          .filter((other) => other !== pair)
          .map(({ cssPath }) => (
            <Notice key={cssPath} tone="danger">
              <p>{t('custom.elsewhere', { path: cssPath })}</p>
              <Button label={t('custom.show.label', { path: cssPath })} onClick={() => show(cssPath)}>
                {t('custom.show')}
              </Button>
            </Notice>
          ))}
        {pair ? (
          <PairScss key={pair.cssPath} theme={theme} form={form} compiled={compiled} pair={pair} />
        ) : (
          <Blank icon="braces" title={t('custom.noPairs')} text={t('custom.noPairs.hint')} />
        )}
      </div>
      {removed.map((cssPath) => (
        <RemovedPair key={cssPath} theme={theme} form={form} cssPath={cssPath} />
      ))}
    </div>
  );
}
