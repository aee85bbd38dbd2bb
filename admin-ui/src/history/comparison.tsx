import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Build } from '../../../src/shared/types/index.ts';
import { api } from '../api.ts';
import { Awaited } from '../controls/awaited.tsx';
import { DiffView } from '../diff/diff-view.tsx';
import { formatMoment } from '../format.ts';
import { useLanguage } from '../language.tsx';
import { useQuery } from '../query.ts';
import { nameOfBuild } from './build-name.ts';

interface ComparisonProps {
  readonly cssPath: string;
  readonly build: Build;
  /** All of the pair's builds, newest first. */
  readonly builds: readonly Build[];
}

/** What a build changes against another one: at first the one before it, or for the oldest the newest. */
export function Comparison({ cssPath, build, builds }: ComparisonProps): JSX.Element {
  const { t, language } = useLanguage();
  const [chosen, setChosen] = useState<number>();
  const others = builds.filter((other) => other !== build);
  const base = others.find(({ id }) => id === chosen) ?? builds[builds.indexOf(build) + 1] ?? others[0] ?? build;
  const answer = useQuery(() => api.diff(cssPath, base.id, build.id), `${base.id} ${build.id}`);
  const selectId = `tscss-base-${build.id}`;
  return (
    <div class="tscss-comparison">
      <div class="tscss-comparison__base">
        <label for={selectId}>{t('history.base')}</label>
        <select
          id={selectId}
          class="tscss-input tscss-input--select"
          value={base.id}
          onChange={(event) => setChosen(Number(event.currentTarget.value))}
        >
          {others.map((other) => (
            <option key={other.id} value={other.id}>
              {nameOfBuild(other, builds, t)} · {formatMoment(other.createdAt, language)}
            </option>
          ))}
        </select>
      </div>
      <Awaited answer={answer}>{(diff) => <DiffView diff={diff} />}</Awaited>
    </div>
  );
}
