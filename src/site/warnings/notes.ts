// Small JSON files in dataDir, by which processes tell each other what they have seen. They only feed warnings, so
// one that cannot be read or written stops nothing.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import type { z } from 'zod';
import { removeFiles } from '../../files/write.ts';

/** What `file` holds, or undefined if it is missing or not as `schema` says. */
export async function readNote<Note>(file: string, schema: z.ZodType<Note>): Promise<Note | undefined> {
  try {
    return schema.parse(JSON.parse(await fs.readFile(file, 'utf8')));
  } catch {
    return undefined;
  }
}

/** Replaces `file` in one step. A folder that has been deleted is not made again for it. */
export async function writeNote(file: string, note: unknown): Promise<void> {
  const temp = `${file}.${randomUUID()}`;
  try {
    await fs.writeFile(temp, JSON.stringify(note));
    await fs.rename(temp, file);
  } catch {
    await removeFiles([temp]);
  }
}
