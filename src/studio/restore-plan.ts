import { restoreIntent } from '../design/restore.ts';
import type { Editor } from '../journal/editor.ts';
import { summariesOf } from '../journal/entries.ts';
import type { RestorePlan } from '../shared/types/design.ts';
import { recordOf } from '../site/config/snapshot.ts';
import { publishedCss } from '../site/publish/raw-css.ts';

/** What restoring a build with its values would change. It stores nothing. */
export async function planRestore(editor: Editor, cssPath: string, buildId: number): Promise<RestorePlan> {
  const { theme } = editor;
  const snapshot = await theme.refresh();
  const restored = recordOf(snapshot, cssPath).pair.cssPath;
  const { items: all, after } = await editor.prepare(await restoreIntent(editor, snapshot, restored, buildId, true));
  const items = all.filter(({ subject }) => subject !== 'build');
  const others = items.some(({ subject }) => subject !== 'customScss')
    ? after.records.filter(({ pair }) => pair.cssPath !== restored)
    : [];
  const changing = others.map(async (record) => {
    const { sheet } = await theme.compiles.draft(record);
    return sheet && !(await publishedCss(theme.store, record)).startsWith(`${sheet.css}\n`)
      ? [record.pair.cssPath]
      : [];
  });
  return { changes: summariesOf(items, editor.policy.subjects), otherPairs: (await Promise.all(changing)).flat() };
}
