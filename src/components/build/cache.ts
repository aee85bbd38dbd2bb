import path from 'node:path';
import pLimit from 'p-limit';
import type { Inputs } from '../../compiler/load/index.ts';
import { Disk } from '../../files/disk.ts';
import {
  type FileRef,
  type OutputFile,
  outputFile,
  removeFiles,
  removeWritten,
  writeFiles,
} from '../../files/write.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { namesIn } from '../layout.ts';
import type { ServerCode } from '../parse/server-script.ts';

const FORMAT = 1;
/** Hidden, because it holds server code, and a web server may be pointed at the output folder. */
const FOLDER = '.cache';

/** The last good build of one component: all that rendering it needs. */
export interface CachedBuild {
  readonly inputs: Inputs;
  readonly server: ServerCode;
  readonly css: string;
  /** Its files in the output folder, the browser's module first. */
  readonly files: readonly [FileRef, ...FileRef[]];
  readonly warnings: readonly Diagnostic[];
}

/** The builds in an output folder. Each is a file of its own, so processes that build at once lose nothing. */
export class Cache {
  readonly builds = new Map<string, CachedBuild>();
  readonly #outputDir: string;
  /** The hash of the file that each build was read from or written to. */
  readonly #hashes = new Map<string, string>();
  readonly #inTurn = pLimit(1);

  static async read(outputDir: string): Promise<Cache> {
    const [cache, disk, folder] = [new Cache(outputDir), new Disk(), path.join(outputDir, FOLDER)];
    for (const name of disk.stat(folder) ? namesIn(folder, '.json') : []) await cache.onDisk(name, disk);
    return cache;
  }

  constructor(outputDir: string) {
    this.#outputDir = outputDir;
  }

  /** The build of `name` on disk, from any process. A damaged file counts as missing, and a newer format throws. */
  async onDisk(name: string, disk: Disk): Promise<CachedBuild | undefined> {
    const file = path.join(this.#outputDir, cacheFileOf(name));
    if (disk.hash(file) === this.#hashes.get(name)) return this.builds.get(name);
    const read = await disk.readInBackground(file).catch(() => undefined);
    const found = read && parse(read.bytes);
    if (!found) return undefined;
    this.builds.set(name, found);
    this.#hashes.set(name, read.hash);
    return found;
  }

  /** Writes those of `files` that have changed, and last the build that names them. */
  save(name: string, build: CachedBuild, files: readonly OutputFile[]): Promise<void> {
    return this.#replace(name, async () => {
      const entry = outputFile(cacheFileOf(name), JSON.stringify({ format: FORMAT, ...build }));
      await writeFiles(this.#outputDir, [entry, ...files]);
      this.builds.set(name, build);
      this.#hashes.set(name, entry.hash);
    });
  }

  remove(name: string): Promise<void> {
    return this.#replace(name, async () => {
      await removeFiles([path.join(this.#outputDir, cacheFileOf(name))]);
      this.builds.delete(name);
    });
  }

  /** Runs one change at a time. Components share assets, so one must not remove a file that another is about to use. */
  #replace(name: string, change: () => Promise<void>): Promise<void> {
    return this.#inTurn(async () => {
      const before = this.builds.get(name)?.files ?? [];
      await change();
      const needed = new Set([...this.builds.values()].flatMap(({ files }) => files.map((file) => file.path)));
      const unused = before.filter((file) => !needed.has(file.path));
      await removeWritten(this.#outputDir, unused);
    });
  }
}

function parse(bytes: Buffer): CachedBuild | undefined {
  let found: Partial<CachedBuild> & { format?: number };
  try {
    found = Object(JSON.parse(String(bytes)));
  } catch {
    return undefined;
  }
  if ((found.format ?? 0) > FORMAT) throw new ThemeScssError('COMPONENTS_TOO_NEW');
  return found.format === FORMAT && found.inputs && found.server && found.files ? (found as CachedBuild) : undefined;
}

function cacheFileOf(name: string): string {
  return `${FOLDER}/${name}.json`;
}
