import fs from 'node:fs';
import path from 'node:path';
import { compileError } from '../../shared/error.ts';
import type { DependencyTracker } from './tracker.ts';

/** The absolute path of the entry `file`: in the theme, or else in its parent. */
export function findEntry(tracker: DependencyTracker, file: string): string {
  const { roots } = tracker;
  const candidates = roots.overlay(roots.absolute(file));
  const name = roots.name(candidates[0] as string);
  for (const fullPath of candidates) {
    if (!tracker.allows(fullPath)) throw compileError('OUTSIDE_BOUNDARY', {}, { file: name });
    if (tracker.hash(fullPath) !== null) return fullPath;
  }
  const params = { path: name, places: roots.layers.map((folder) => `${path.basename(folder)}/`).join(', ') };
  const match = roots.layers.map((folder) => spelledOnDisk(folder, name.split('/'))).find(Boolean);
  throw match
    ? compileError('SOURCE_WRONG_CASE', { ...params, match }, { file: name })
    : compileError('SOURCE_NOT_FOUND', params, { file: name });
}

/** The path below `folder` that differs from `parts` only in letter case. */
function spelledOnDisk(folder: string, parts: readonly string[]): string | undefined {
  const found: string[] = [];
  try {
    for (const part of parts) {
      const names = fs.readdirSync(path.join(folder, ...found));
      const name = names.includes(part) ? part : names.find((other) => other.toLowerCase() === part.toLowerCase());
      if (name === undefined) return undefined;
      found.push(name);
    }
  } catch {
    return undefined;
  }
  return found.join('/') === parts.join('/') ? undefined : found.join('/');
}
