import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Blank } from '../controls/blank.tsx';
import { SelectField } from '../controls/field.tsx';
import { Intro } from '../controls/intro.tsx';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import { BuildList } from './build-list.tsx';

/** The view of one pair's earlier builds. */
export function History({ theme }: { theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const [chosen, setChosen] = useState<string>();
  const { pairs } = theme.state;
  const pair = pairs.find(({ cssPath }) => cssPath === chosen) ?? pairs[0];
  return (
    <>
      <Intro title={t('view.history')} lead={t('history.lead')}>
        {pairs.length > 1 && (
          <SelectField
            id="tscss-history-pair"
            label={t('history.pair')}
            value={pair?.cssPath}
            options={pairs.map(({ cssPath }) => [cssPath, cssPath])}
            onChange={setChosen}
            code
          />
        )}
      </Intro>
      {pair ? (
        <BuildList key={pair.cssPath} theme={theme} pair={pair} />
      ) : (
        <div class="tscss-section tscss-card">
          <Blank icon="clock" title={t('history.empty')} text={t('history.noPairs')} />
        </div>
      )}
    </>
  );
}
