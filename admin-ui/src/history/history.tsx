import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SelectField } from '../controls/field.tsx';
import { Intro } from '../controls/intro.tsx';
import { useLanguage } from '../language.tsx';
import type { Theme } from '../theme.ts';
import { TimelineList } from './timeline.tsx';

/** No pair has this `cssPath`. */
const ALL = '*';

/** The view of what changed, when and by whom, with the builds of one pair or of all. */
export function History({ theme }: { theme: Theme }): JSX.Element {
  const { t } = useLanguage();
  const [chosen, setChosen] = useState<string>();
  const pairs = theme.state.role === 'admin' ? theme.state.pairs : [];
  const one = pairs.find(({ cssPath }) => cssPath === chosen) ?? pairs[0];
  const shown = chosen === ALL || !one ? pairs : [one];
  return (
    <>
      <Intro title={t('view.history')} lead={t('history.lead')}>
        {pairs.length > 1 && (
          <SelectField
            id="tscss-history-pair"
            label={t('history.pair')}
            value={chosen === ALL ? ALL : one?.cssPath}
            options={[
              ...pairs.map(({ cssPath }): [string, string] => [cssPath, cssPath]),
              [ALL, t('history.allPairs')],
            ]}
            onChange={setChosen}
            code
          />
        )}
      </Intro>
      <TimelineList theme={theme} pairs={shown} />
    </>
  );
}
