// Keeps unsaved edits in the tab's sessionStorage, so that they survive a sign-in or a reload.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { PAGE_URL } from './host.ts';
import { onSignedOut } from './request.ts';

// One origin can hold the pages of several themes.
const PREFIX = `theme-scss.draft ${PAGE_URL} `;

/** The drafts that the browser would not store, because its storage is blocked or full. */
const inMemory = new Map<string, unknown>();

/** The draft that was kept under `name` when the session ended or the page was left. It is handed out once. */
export function useKeptDraft<Draft>(name: string): Draft | null {
  return useState(() => take(name) as Draft | null)[0];
}

/** Keeps `draft` for this tab when the session ends. */
export function useKeepDraft<Draft>(name: string, draft: Draft | null): void {
  const latest = useRef(draft);
  latest.current = draft;
  useLayoutEffect(
    () =>
      onSignedOut(() => {
        if (latest.current !== null) keep(name, latest.current);
      }),
    [name],
  );
}

/** Keeps `draft` for this tab with each change, so that it outlasts a reload too. */
export function useLastingDraft<Draft>(name: string, draft: Draft | null): void {
  useKeepDraft(name, draft);
  const text = JSON.stringify(draft);
  useLayoutEffect(() => {
    try {
      // If the new draft does not fit, an older one must not come back instead.
      sessionStorage.removeItem(PREFIX + name);
      if (draft !== null) sessionStorage.setItem(PREFIX + name, text);
    } catch {
      // The draft will not survive a reload then, but `useLeaveWarning` makes the browser ask first.
    }
  }, [name, text]);
}

/** For a field that saves itself: keeps an `unsaved` value when the session ends, and saves it after the sign-in. */
export function useResumedSave<Value>(name: string, unsaved: Value | null, save: (value: Value) => void): void {
  useKeepDraft(name, unsaved);
  useLayoutEffect(() => {
    const kept = take(name) as Value | null;
    if (kept !== null) save(kept);
  }, [name]);
}

/** Where the kept drafts are. Those in memory are lost if the page is left. */
export function whereDraftsAre(): 'nowhere' | 'storage' | 'memory' {
  if (inMemory.size > 0) return 'memory';
  try {
    return Object.keys(sessionStorage).some((key) => key.startsWith(PREFIX)) ? 'storage' : 'nowhere';
  } catch {
    return 'nowhere';
  }
}

function keep(name: string, draft: unknown): void {
  try {
    sessionStorage.setItem(PREFIX + name, JSON.stringify(draft));
  } catch {
    inMemory.set(name, draft);
  }
}

function take(name: string): unknown {
  const held = inMemory.get(name);
  if (inMemory.delete(name)) return held;
  try {
    const stored = sessionStorage.getItem(PREFIX + name);
    sessionStorage.removeItem(PREFIX + name);
    return JSON.parse(stored ?? 'null');
  } catch {
    return null;
  }
}
