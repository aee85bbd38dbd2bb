import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { realPath } from '../../files/disk.ts';
import { removeFiles } from '../../files/write.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { SiteWarning } from '../../shared/types/index.ts';
import { readNote, writeNote } from './notes.ts';

/** How often a running theme renews its note. */
export const HEARTBEAT_MS = 5000;
/** A note of this age is from a process that was killed. */
const GONE_MS = 3 * HEARTBEAT_MS;
/** How long the old and the new release of a deploy may run side by side. */
const DEPLOY_OVERLAP_MS = 60_000;
/** The same within one process, where a host that swaps its theme closes the old one at once. */
const SWAP_OVERLAP_MS = 2000;
const KEPT_PUBLISHES = 4;
const NOTE_NAME = /^running-[\da-f-]{36}\.json$/;
const PROCESS_ID = randomUUID();

const noteSchema = z.object({
  process: z.string(),
  themeDir: z.string(),
  /** The folder's device and inode, which are the same wherever a container mounts it. */
  inode: z.string().optional(),
  startedAt: z.number(),
  seenAt: z.number(),
  publishedAt: z.array(z.number()),
});
type Note = z.output<typeof noteSchema>;

/**
 * Detects two themes that share one dataDir, where each running theme keeps a note. Two releases also overlap during a
 * deploy, so we warn only if both keep running, or if they keep replacing each other's CSS.
 */
export class Presence {
  readonly #dataDir: string;
  readonly #themeDir: string;
  readonly #file: string;
  readonly #startedAt = Date.now();
  #publishedAt: number[] = [];

  constructor(dataDir: string, themeDir: string) {
    this.#dataDir = dataDir;
    this.#themeDir = themeDir;
    this.#file = path.join(dataDir, `running-${randomUUID()}.json`);
  }

  /** Remembers that this theme has just published other CSS. */
  published(): void {
    this.#publishedAt = [...this.#publishedAt, Date.now()].slice(-KEPT_PUBLISHES);
  }

  /** Says that this theme is still running. */
  async renew(): Promise<void> {
    const stats = await fs.stat(this.#themeDir, { bigint: true }).catch(() => undefined);
    await writeNote(this.#file, {
      process: PROCESS_ID,
      themeDir: this.#themeDir,
      inode: stats?.ino ? `${stats.dev}:${stats.ino}` : undefined,
      startedAt: this.#startedAt,
      seenAt: Date.now(),
      publishedAt: this.#publishedAt,
    } satisfies Note);
  }

  /** Says that this theme has stopped. */
  leave(): Promise<void> {
    return removeFiles([this.#file]);
  }

  /** Warns if two running themes compete for the dataDir. This also works in a command that has no note of its own. */
  async warnings(): Promise<SiteWarning[]> {
    const notes = (await this.#running()).sort((a, b) => a.themeDir.localeCompare(b.themeDir));
    for (const [index, one] of notes.entries()) {
      const other = notes.slice(index + 1).find((note) => !isSameTheme(one, note) && compete(one, note));
      if (!other) continue;
      const first = distinctName(one.themeDir, other.themeDir);
      const second = distinctName(other.themeDir, one.themeDir);
      return [advise(diagnose('DATA_DIR_SHARED', { first, second }), 'SEPARATE_DATA_DIRS')];
    }
    return [];
  }

  async #running(): Promise<Note[]> {
    const names = await fs.readdir(this.#dataDir).catch(() => []);
    const notes: Note[] = [];
    for (const file of names.filter((name) => NOTE_NAME.test(name)).map((name) => path.join(this.#dataDir, name))) {
      const note = await readNote(file, noteSchema);
      if (note && Date.now() - note.seenAt < GONE_MS) notes.push(note);
      else if (note) await removeFiles([file]);
    }
    return notes;
  }
}

/** Links are followed now and not when the note was written, since a deploy may have repointed them. */
function isSameTheme(one: Note, other: Note): boolean {
  return (one.inode !== undefined && one.inode === other.inode) || realPath(one.themeDir) === realPath(other.themeDir);
}

function compete(one: Note, other: Note): boolean {
  const bothStartedAt = Math.max(one.startedAt, other.startedAt);
  const overlap = Math.min(one.seenAt, other.seenAt) - bothStartedAt;
  if (overlap > (one.process === other.process ? SWAP_OVERLAP_MS : DEPLOY_OVERLAP_MS)) return true;
  // In a deploy the new release publishes, and a last request may make the old one do so. A third turn is a conflict.
  const publishes = [one, other]
    .flatMap((note) => note.publishedAt.filter((at) => at >= bothStartedAt).map((at) => ({ note, at })))
    .sort((a, b) => a.at - b.at);
  const turns = publishes.filter(({ note }, index) => note !== publishes[index - 1]?.note);
  return overlap > 0 && turns.length >= 3;
}

/** The last part of `folder` that differs from `other`. A message must not show a whole path of the server. */
function distinctName(folder: string, other: string): string {
  const others = other.split(path.sep).reverse();
  const names = folder.split(path.sep).reverse();
  return names.find((name, index) => name !== others[index]) || path.basename(folder);
}
