import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { PAGE_URL } from './host.ts';

const NAMES = ['pairs', 'design', 'view'] as const;

type Name = (typeof NAMES)[number];

/** The drafts that the browser would not store, because its storage is blocked or full. */
const inMemory = new Map<Name, unknown>();

/** The draft that was kept under `name` when the session ended. It is handed out once. */
export function useKeptDraft<Draft>(name: Name): Draft | null {
  return useState(() => take(name) as Draft | null)[0];
}

/** Keeps `draft` for this tab when its form is removed, which happens only when the session ends. */
export function useKeepDraft<Draft>(name: Name, draft: Draft | null): void {
  const latest = useRef(draft);
  latest.current = draft;
  useLayoutEffect(
    () => () => {
      if (latest.current !== null) keep(name, latest.current);
    },
    [name],
  );
}

/** Where the kept drafts are. Those in memory are lost if the page is left. */
export function whereDraftsAre(): 'nowhere' | 'storage' | 'memory' {
  if (inMemory.size > 0) return 'memory';
  try {
    return NAMES.some((name) => sessionStorage.getItem(keyOf(name))) ? 'storage' : 'nowhere';
  } catch {
    return 'nowhere';
  }
}

function keep(name: Name, draft: unknown): void {
  try {
    sessionStorage.setItem(keyOf(name), JSON.stringify(draft));
  } catch {
    inMemory.set(name, draft);
  }
}

function take(name: Name): unknown {
  const held = inMemory.get(name);
  if (inMemory.delete(name)) return held;
  try {
    const stored = sessionStorage.getItem(keyOf(name));
    sessionStorage.removeItem(keyOf(name));
    return JSON.parse(stored ?? 'null');
  } catch {
    return null;
  }
}

// One origin can hold the pages of several themes.
function keyOf(name: Name): string {
  return `theme-scss.draft.${name} ${PAGE_URL}`;
}
