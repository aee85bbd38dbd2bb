import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Timeline, TimelineEntry } from '../../../src/shared/types/history.ts';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { Awaited } from '../controls/awaited.tsx';
import { Blank } from '../controls/blank.tsx';
import { Button } from '../controls/button.tsx';
import { Section } from '../controls/section.tsx';
import { useLanguage } from '../language.tsx';
import { Reason } from '../pairs/reason.tsx';
import { useQuery, useRevision } from '../query.ts';
import type { Theme } from '../theme.ts';
import { HEADING, isUndone, useActions } from './actions.ts';
import { historyApi } from './api.ts';
import { BuildRow } from './build-row.tsx';
import { EntryRow } from './entry-row.tsx';

type Line = TimelineEntry | Timeline['builds'][number];

/** People's changes and the builds of `pairs`, newest first. A build stands above the change that caused it. */
export function TimelineList({ theme, pairs }: { theme: Theme; pairs: readonly PairStatus[] }): JSX.Element {
  const { t } = useLanguage();
  const actions = useActions(theme);
  const [pages, setPages] = useState(1);
  const answer = useQuery(() => historyApi.timeline(pages), '', { revision: useRevision(theme.state, pages) });
  const [only] = pairs.length === 1 ? pairs : [];
  const list = useRef<HTMLOListElement>(null);
  const shownBefore = useRef<readonly HTMLElement[]>();
  const rows = (): HTMLElement[] => Array.from(list.current?.querySelectorAll<HTMLElement>(':scope > li') ?? []);

  function showOlder(): void {
    shownBefore.current = rows();
    setPages(pages + 1);
  }

  // "Show older" goes away with the last page, so the first of the new lines takes the focus.
  useLayoutEffect(() => {
    if (!shownBefore.current || document.activeElement !== document.body) return;
    const line = rows().find((row) => !shownBefore.current?.includes(row)) ?? list.current;
    line?.setAttribute('tabindex', '-1');
    line?.focus();
  }, [answer.value?.next === undefined]);

  function rowOf(line: Line, { entries, builds }: Timeline): JSX.Element {
    if (!('cssPath' in line)) {
      return <EntryRow key={`entry ${line.id}`} entry={line} isUndone={isUndone(line, entries)} actions={actions} />;
    }
    const pair = pairs.find(({ cssPath }) => cssPath === line.cssPath) as PairStatus;
    const siblings = builds.filter(({ cssPath }) => cssPath === line.cssPath);
    return <BuildRow key={line.id} pair={pair} build={line} builds={siblings} namesPair={!only} actions={actions} />;
  }

  return (
    <Section
      id={HEADING}
      title={only ? t('history.title', { path: only.cssPath }) : t('history.titleAll')}
      hint={t(pairs.length > 0 ? 'history.hint' : 'history.hintUndo')}
    >
      {only && <Reason status={only} />}
      <div class="tscss-card tscss-builds">
        <Awaited answer={answer}>
          {(timeline) => {
            const lines = linesOf(timeline, pairs);
            if (lines.length === 0 && timeline.next === undefined)
              return <Blank icon="clock" title={t('history.empty')} text={t('history.unbuilt')} />;
            return (
              <>
                <ol ref={list}>{lines.map((line) => rowOf(line, timeline))}</ol>
                {timeline.next !== undefined && (
                  <p class="tscss-builds__more">
                    <Button icon="down" onClick={showOlder}>
                      {t('history.older')}
                    </Button>
                  </p>
                )}
              </>
            );
          }}
        </Awaited>
      </div>
    </Section>
  );
}

function linesOf({ entries, builds, next }: Timeline, pairs: readonly PairStatus[]): Line[] {
  // Builds from before the oldest entry in view come with the next page.
  const since = next === undefined ? '' : (entries.at(-1)?.at ?? '');
  const shown = builds.filter(({ id, cssPath, createdAt }) =>
    pairs.some((pair) => pair.cssPath === cssPath && (createdAt >= since || pair.build?.id === id)),
  );
  const timeOf = (line: Line): string => ('at' in line ? line.at : line.createdAt);
  // A restore and its build have one id, and are written in the same moment.
  const order = (a: Line, b: Line): number =>
    a.id === b.id ? Number('at' in a) - Number('at' in b) : timeOf(b).localeCompare(timeOf(a)) || b.id - a.id;
  return [...shown, ...entries].sort(order);
}
