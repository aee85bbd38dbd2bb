// Lists what has happened: the journal for programs, and the journal with the builds for the History view.
import { z } from 'zod';
import { Editor } from '../journal/editor.ts';
import { activityOf } from '../journal/entries.ts';
import { revertIntent } from '../journal/revert.ts';
import { ThemeScssError } from '../shared/error.ts';
import type { Activity, Subject, Timeline, TimelineEntry } from '../shared/types/history.ts';
import type { Build } from '../shared/types/index.ts';
import { validate } from '../shared/validation.ts';
import type { Target } from '../site/config/target.ts';
import { publicBuild } from '../site/status/status.ts';
import { KEPT_ENTRIES, type Store } from '../store/store.ts';
import { entriesToRestore } from './builds.ts';
import { keepsUrls } from './roles.ts';
import { SUBJECTS } from './subjects.ts';

const PAGE_SIZE = 20;
const DESIGNERS_SUBJECTS: readonly Subject[] = ['variables', 'overrides', 'upload', 'look', 'share', 'build'];

const count = z.coerce.number('NOT_A_COUNT').int('NOT_A_COUNT').min(0, 'NOT_A_COUNT');
const rangeSchema = z.object({ limit: count.default(100), before: count.optional() });

/** The entries that `range` asks for. */
export async function activityIn(store: Store, range: unknown): Promise<Activity[]> {
  const { limit, before } = validate(rangeSchema, range);
  const entries = await store.journal({ limit: Math.min(limit, KEPT_ENTRIES), before });
  return entries.map((entry) => activityOf(entry, SUBJECTS));
}

/** The kept builds of a pair, newest first. */
export function historyOf(target: Target): Build[] {
  return target.output.history.map((build) => ({
    ...publicBuild(build),
    hasOtherSettings: entriesToRestore(target, build).length > 0,
  }));
}

/** One page of entries, with the builds on the first. A designer gets the entries about what designers work with. */
export async function timelineOf(editor: Editor, range: unknown): Promise<Timeline> {
  const { theme, actor } = editor;
  const { before = Infinity } = validate(rangeSchema, range);
  const { targets } = await theme.refresh();
  const found = await theme.store.summaries({ limit: PAGE_SIZE + 1, before });
  const entries = found.slice(0, PAGE_SIZE);
  const next = found.length > PAGE_SIZE ? entries.at(-1)?.id : undefined;
  if (actor.role === 'designer') return { entries: await forDesigner(editor, entries), builds: [], next };
  const builds = (before === Infinity ? targets : []).flatMap((target) =>
    historyOf(target).map((build) => ({ ...build, cssPath: target.pair.cssPath })),
  );
  return { entries, builds, next };
}

/** Each entry that has changed a designer's work or restored a build over it, without the parts that concern admins only. */
async function forDesigner(editor: Editor, entries: readonly TimelineEntry[]): Promise<TimelineEntry[]> {
  const shown: TimelineEntry[] = [];
  for (const entry of entries) {
    if (entry.action === 'failed' || entry.action === 'recovered') continue;
    const changes = entry.changes.filter(({ subject }) => DESIGNERS_SUBJECTS.includes(subject));
    if (changes.length === 0) continue;
    const hidden = entry.changes.length - changes.length;
    const isUndoable = hidden === 0 && (await canUndo(editor, entry.id));
    shown.push({ ...entry, changes, total: entry.total - hidden, canUndo: isUndoable });
  }
  return shown;
}

/** Goes through an undo with the editor's own rules, and stores nothing. */
async function canUndo({ theme, actor, policy }: Editor, id: number): Promise<boolean> {
  // A page has many entries, so compile only those whose undo could be forbidden for its CSS.
  const review: typeof policy.review = async (change) => {
    const isAboutLook = change.items.some(({ subject, to }) => subject === 'look' && to);
    if (isAboutLook || !keepsUrls(change.before.design, change.after.design)) await policy.review(change);
  };
  try {
    const editor = new Editor(theme, actor, { ...policy, review });
    await editor.prepare({ ...(await revertIntent(editor, id)), trial: false });
    return true;
  } catch (error) {
    if (error instanceof ThemeScssError) return false;
    throw error;
  }
}
