import type { TimelineEntry } from '../../../src/shared/types/history.ts';
import type { Build } from '../../../src/shared/types/index.ts';
import { useAction } from '../action.ts';
import { useFocusAfterRender } from '../controls/focus.ts';
import { useConfirm } from '../effects/confirm.tsx';
import { useLanguage } from '../language.tsx';
import type { MessageKey, Translate } from '../messages.ts';
import { useAnnouncePublished } from '../publish.ts';
import { asRefusal, Refusal } from '../request.ts';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';
import { historyApi, type Restored } from './api.ts';

/** The id of the timeline's heading. */
export const HEADING = 'tscss-builds';

/** What can be done in the timeline. One thing happens at a time. */
export interface Actions {
  /** The line whose action is under way. A restore and its build have the same id, so the id alone does not tell. */
  readonly busy: Build | TimelineEntry | null;
  /** Restores a build's CSS. To restore its values too, pass the request for that as `send`. */
  restore(cssPath: string, build: Build, send?: () => Promise<Restored>): void;
  undo(entry: TimelineEntry): void;
}

/** Whether one of `entries` has undone `entry`, and has not been undone itself. */
export function isUndone(entry: TimelineEntry, entries: readonly TimelineEntry[]): boolean {
  return entries.some((later) => later.reverts === entry.id && !isUndone(later, entries));
}

/** Restores and undoes, and tells how it has ended. */
export function useActions(theme: Theme): Actions {
  const { t } = useLanguage();
  const confirm = useConfirm();
  const announce = useAnnounce();
  const announcePublished = useAnnouncePublished();
  const focus = useFocusAfterRender();
  const { subject, run } = useAction<Build | TimelineEntry>();

  function perform(line: Build | TimelineEntry, work: () => Promise<void>): void {
    // Afterwards the button that was pressed is gone, so the heading takes the focus.
    run(() => work().then(() => focus(`#${HEADING}`)), { subject: line });
  }

  return {
    busy: subject ?? null,
    restore: (cssPath, build, send = () => confirm(historyApi.restore(cssPath, build.id, false))) =>
      perform(build, async () => {
        const { pairs, results, warnings } = await theme.update(send);
        const names = {
          earlier: build.version,
          version: pairs.find((pair) => pair.cssPath === cssPath)?.version ?? build.version,
        };
        const bumped = results ? 'history.restoredWithValues' : 'history.restored';
        const text = t(names.version === names.earlier ? 'history.restoredSameVersion' : bumped, names);
        if (results) announcePublished({ results, warnings }, text);
        else announce('done', text);
      }),
    undo: (entry) =>
      perform(entry, async () => {
        try {
          announcePublished(await theme.update(() => confirm(historyApi.revert(entry.id))), t('history.undone'));
        } catch (error) {
          // The undo may have happened all the same: its answer was lost, or another admin did it first. The journal tells.
          const journal = await historyApi.timeline(1).catch(() => undefined);
          if (journal && isUndone(entry, journal.entries)) return announce('done', t('history.undone'));
          if (asRefusal(error).code !== 'DESIGN_CONFLICT') throw error;
          throw new Refusal('DESIGN_CONFLICT', whyNotUndone(entry, journal?.entries ?? [], t));
        }
      }),
  };
}

/** Names what a later one of `entries` has changed again, and who did that. */
function whyNotUndone(entry: TimelineEntry, entries: readonly TimelineEntry[], t: Translate): string {
  for (const { id, by, changes } of entries) {
    const again = changes.find((one) =>
      entry.changes.some(({ subject, name }) => subject === one.subject && name === one.name),
    );
    if (!again || id <= entry.id || again.subject === 'order') continue;
    const name = again.subject === 'setting' ? t(`setting.${again.name}` as MessageKey) : again.name;
    return t('history.changedSinceBy', { who: by ?? t('history.someone'), name });
  }
  return t('history.changedSince');
}
