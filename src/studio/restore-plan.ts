import { restoreIntent } from '../design/restore.ts';
import type { Editor } from '../journal/editor.ts';
import { summariesOf } from '../journal/entries.ts';
import type { RestorePlan } from '../shared/types/history.ts';
import { targetOf } from '../site/config/snapshot.ts';
import { Forecast } from './effects/forecast.ts';

/** What restoring a build with its values would change. It stores nothing. */
export async function planRestore(editor: Editor, cssPath: string, buildId: number): Promise<RestorePlan> {
  const { theme } = editor;
  const snapshot = await theme.refresh();
  const restored = targetOf(snapshot, cssPath).pair.cssPath;
  const prepared = await editor.prepare(await restoreIntent(editor, snapshot, restored, buildId, true));
  const items = prepared.items.filter(({ subject }) => subject !== 'build');
  const sheets = await new Forecast(theme, prepared).sheets(null);
  const others = sheets.filter(({ cssPath, before, after }) => cssPath !== restored && before.css !== after.css);
  return { changes: summariesOf(items, editor.policy.subjects), otherPairs: others.map(({ cssPath }) => cssPath) };
}
