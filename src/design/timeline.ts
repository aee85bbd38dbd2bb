// Lists what has happened: the journal for programs, and the journal with the builds for the History view.
import { z } from 'zod';
import type { Editor } from '../journal/editor.ts';
import { activityOf } from '../journal/entries.ts';
import type { Activity, Subject, Timeline } from '../shared/types/design.ts';
import type { Build } from '../shared/types/index.ts';
import { validate } from '../shared/validation.ts';
import type { Target } from '../site/config/target.ts';
import { publicBuild } from '../site/status/status.ts';
import { KEPT_ENTRIES, type Store } from '../store/store.ts';
import { entriesToRestore } from './builds.ts';
import { SUBJECTS } from './subjects.ts';

const PAGE_SIZE = 20;
const DESIGNERS_SUBJECTS: readonly Subject[] = ['variables', 'overrides', 'upload', 'look', 'share'];

const count = z.coerce.number('NOT_A_COUNT').int('NOT_A_COUNT').min(0, 'NOT_A_COUNT');
const rangeSchema = z.object({ limit: count.default(100), before: count.optional() });

/** The entries that `range` asks for. */
export async function activityIn(store: Store, range: unknown): Promise<Activity[]> {
  const { limit, before } = validate(rangeSchema, range);
  return (await store.journal({ limit: Math.min(limit, KEPT_ENTRIES), before })).map((entry) =>
    activityOf(entry, SUBJECTS),
  );
}

/** The kept builds of a pair, newest first. */
export function historyOf(record: Target): Build[] {
  return record.output.history.map((build) => ({
    ...publicBuild(build),
    hasOtherSettings: entriesToRestore(record, build).length > 0,
  }));
}

/** One page of entries, with the builds on the first. A designer gets the entries about what designers work with. */
export async function timelineOf({ theme, actor }: Editor, range: unknown): Promise<Timeline> {
  const { before = Infinity } = validate(rangeSchema, range);
  const { records } = await theme.refresh();
  const found = await theme.store.summaries({ limit: PAGE_SIZE + 1, before });
  const entries = found.slice(0, PAGE_SIZE);
  const next = found.length > PAGE_SIZE ? entries.at(-1)?.id : undefined;
  if (actor.role === 'designer') {
    return {
      entries: entries.filter(({ changes }) => changes.every(({ subject }) => DESIGNERS_SUBJECTS.includes(subject))),
      builds: [],
      next,
    };
  }
  const builds = (before === Infinity ? records : []).flatMap((record) =>
    historyOf(record).map((build) => ({ ...build, cssPath: record.pair.cssPath })),
  );
  return { entries, builds, next };
}
