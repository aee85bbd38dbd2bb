import { useEffect, useState } from 'preact/hooks';
import type { Look, LookStatus } from '../../../src/shared/types/design.ts';
import { api, type LookInput } from '../api.ts';
import { useConfirm } from '../effects/confirm.tsx';
import { useLanguage } from '../language.tsx';
import { useQuery } from '../query.ts';
import { useAnnounce } from '../shell/toasts.tsx';

/** The site's looks. */
export interface Looks {
  /** Undefined until the server has answered. */
  readonly list: readonly LookStatus[] | undefined;
  /** Loads the list again. If that fails, the last one stays. */
  refresh(): Promise<void>;
  /** Runs a request that answers with the list, and shows that list. Rejects with a `Refusal`. */
  update<Answer extends { looks: LookStatus[] }>(request: () => Promise<Answer>): Promise<Answer>;
  /** Creates or changes a look, and returns it as it is stored. */
  save(look: LookInput): Promise<LookStatus>;
}

/** What the Design view needs of the look that it is editing. */
export type OpenLook = Pick<Look, 'name' | 'changes'>;

/** Holds the list. It is first loaded when `refresh` is called, so that other views do not pay for it. */
export function useLooks(): Looks {
  const confirm = useConfirm();
  const { value, refresh, update } = useQuery(api.looks, null);
  useRefreshWhenDue(value?.looks, refresh);

  async function save(look: LookInput): Promise<LookStatus> {
    const { name, looks } = await update(() => confirm(api.saveLook(look)));
    return looks.find((one) => one.name === name) as LookStatus;
  }

  return { list: value?.looks, refresh, update, save };
}

/** The open look, as the server last listed it. One that was deleted stays open, or the next edit would go to the live site. */
export function useOpenLook(
  { list }: Looks,
  first: OpenLook | null,
): [OpenLook | null, (look: OpenLook | null) => void] {
  const [opened, setOpened] = useState(first);
  const look = list?.find(({ name }) => name === opened?.name) ?? opened;
  if (look !== opened) setOpened(look);
  return [look, setOpened];
}

const SCHEDULE_HINTS = ['LOOK_WHOLE_HOST', 'LOOK_ALREADY_ENDED'];

/** Returns the function that announces a saved look, with any problems of its schedule or its CSS. */
export function useAnnounceLook(): (look: LookStatus) => void {
  const { t } = useLanguage();
  const announce = useAnnounce();
  return ({ name, error, overlaps, warnings }) => {
    const problems = [
      ...warnings.filter(({ code }) => SCHEDULE_HINTS.includes(code)).map(({ message }) => message),
      ...(overlaps.length > 0 ? [t('looks.overlaps', { names: overlaps.join(', ') })] : []),
      ...(error ? [t('looks.failed', { cause: error.message })] : []),
    ];
    announce(problems.length > 0 ? 'alert' : 'done', [t('looks.saved', { name }), ...problems].join(' '));
  };
}

// The server's clock decides, and the browser's may differ from it either way. So we ask within these bounds.
const SOONEST_MS = 2000;
const LATEST_MS = 60_000;

/** Calls `refresh` when a look is due to start or end, or a share link to run out. The server sends no event for that. */
function useRefreshWhenDue(looks: readonly LookStatus[] | undefined, refresh: () => unknown): void {
  useEffect(() => {
    const due = (looks ?? []).flatMap(comingTimes).map((time) => Date.parse(time));
    if (due.length === 0) return;
    const wait = Math.min(Math.max(Math.min(...due) - Date.now(), SOONEST_MS), LATEST_MS);
    // A new list replaces the interval, so it only repeats after a request that has failed.
    const timer = setInterval(refresh, wait);
    return () => clearInterval(timer);
  }, [looks]);
}

function comingTimes({ state, from, until, shares }: LookStatus): string[] {
  const next = { draft: null, scheduled: from, active: until, ended: null }[state];
  return [...(next ? [next] : []), ...shares.map(({ expiresAt }) => expiresAt)];
}
