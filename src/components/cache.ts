import fs from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import type { Diagnostic } from '../compiler/diagnostic.ts';
import type { Inputs } from '../compiler/inputs.ts';
import {
  type FileRef,
  type OutputFile,
  outputFile,
  removeFiles,
  removeWritten,
  writeFiles,
} from '../compiler/write.ts';
import { ThemeScssError } from '../error.ts';
import { namesIn } from './layout.ts';
import type { Script } from './script.ts';

const FORMAT = 1;
/** Hidden, because it holds server code, and a web server may be pointed at the output folder. */
const FOLDER = '.cache';

/** The last good build of one component: all that rendering it needs. */
export interface Build {
  readonly inputs: Inputs;
  readonly server: Script;
  readonly css: string;
  /** What it has in the output folder, the browser's module first. */
  readonly files: readonly [FileRef, ...FileRef[]];
  readonly warnings: readonly Diagnostic[];
}

/** The builds in an output folder. Each is a file of its own, so processes that build at once lose nothing. */
export class Cache {
  readonly builds: Map<string, Build>;
  readonly #outputDir: string;
  readonly #inTurn = pLimit(1);

  /** A file that is damaged counts as missing. One from a newer release is refused. */
  static async read(outputDir: string): Promise<Cache> {
    const folder = path.join(outputDir, FOLDER);
    const builds = new Map<string, Build>();
    for (const name of (await fs.stat(folder).catch(() => null)) ? namesIn(folder, '.json') : []) {
      const found: (Build & { format?: number }) | null = await fs
        .readFile(path.join(outputDir, recordOf(name)), 'utf8')
        .then(JSON.parse)
        .catch(() => null);
      if ((found?.format ?? 0) > FORMAT) throw new ThemeScssError('COMPONENTS_TOO_NEW');
      if (found?.format === FORMAT && found.inputs && found.server && found.files) builds.set(name, found);
    }
    return new Cache(outputDir, builds);
  }

  constructor(outputDir: string, builds: Map<string, Build>) {
    this.#outputDir = outputDir;
    this.builds = builds;
  }

  /** Writes those of `files` that have changed, and last the build that names them. */
  save(name: string, build: Build, files: readonly OutputFile[]): Promise<void> {
    return this.#replace(name, async () => {
      await writeFiles(this.#outputDir, [recordFile(name, build), ...files]);
      this.builds.set(name, build);
    });
  }

  remove(name: string): Promise<void> {
    return this.#replace(name, async () => {
      await removeFiles([path.join(this.#outputDir, recordOf(name))]);
      this.builds.delete(name);
    });
  }

  /** One at a time, since components share assets, and one must not remove what another is about to name. */
  #replace(name: string, change: () => Promise<void>): Promise<void> {
    return this.#inTurn(async () => {
      const before = this.builds.get(name)?.files ?? [];
      await change();
      const needed = new Set([...this.builds.values()].flatMap(({ files }) => files.map((file) => file.path)));
      await removeWritten(
        this.#outputDir,
        before.filter((file) => !needed.has(file.path)),
      );
    });
  }
}

/** The file that `build` is kept in. */
export function recordFile(name: string, build: Build): OutputFile {
  return outputFile(recordOf(name), JSON.stringify({ format: FORMAT, ...build }));
}

function recordOf(name: string): string {
  return `${FOLDER}/${name}.json`;
}
