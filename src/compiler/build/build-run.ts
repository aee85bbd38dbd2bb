import path from 'node:path';
import { realPath } from '../../files/disk.ts';
import { type FileRef, type OutputFile, outputFile, writeFiles } from '../../files/write.ts';
import { compileError } from '../../shared/error.ts';
import { isInside, relative } from '../../shared/paths.ts';
import type { Config } from '../config/config.ts';
import type { BuildContext } from '../config/plugin.ts';
import { HookRunner } from '../config/plugin.ts';
import { Roots } from '../config/roots.ts';
import { filesRead, type Inputs } from '../load/inputs.ts';

/** Runs the build hooks around one write to a public folder. Both `build` and a theme's check use it. */
export class BuildRun {
  /** The files that plugins have written. */
  readonly extras: FileRef[] = [];
  readonly #roots: Roots;
  readonly #hooks: HookRunner;
  readonly #context: BuildContext;

  constructor(config: Config, publicDir: string) {
    this.#roots = new Roots(config);
    this.#hooks = new HookRunner(config, this.#roots);
    this.#context = {
      publicDir: realPath(publicDir),
      names: {},
      write: (name, content) => this.#write(outputFile(name, content)),
      emit: this.#hooks.emit,
    };
  }

  start(): Promise<void> {
    return this.#hooks.emit('beforeBuild', this.#context);
  }

  /** The first of `files` that would be written over one of the sources in `inputs`. */
  overwrittenSource(files: readonly FileRef[], inputs: readonly Inputs[]): string | undefined {
    const sources = new Set(inputs.flatMap(filesRead));
    const { publicDir } = this.#context;
    return files.find((file) => sources.has(relative(this.#roots.theme, path.join(publicDir, file.path))))?.path;
  }

  /** Runs `write` between the hooks. Maps and assets are written in one step, so both `before` hooks come first. */
  async writing<T>(files: readonly OutputFile[], write: () => Promise<T>): Promise<T> {
    const maps = files.filter((file) => file.path.endsWith('.css.map'));
    const assets = files.filter((file) => !maps.includes(file));
    await this.#hooks.emit('beforeWriteMaps', maps, this.#context);
    await this.#hooks.emit('beforeWriteAssets', assets, this.#context);
    const result = await write();
    await this.#hooks.emit('afterWriteMaps', maps, this.#context);
    await this.#hooks.emit('afterWriteAssets', assets, this.#context);
    return result;
  }

  /** Runs `afterBuild`. `names` must cover every stylesheet in the folder, including those that were fresh. */
  finish(names: readonly Readonly<Record<string, string>>[]): Promise<void> {
    Object.assign(this.#context.names, ...names);
    return this.#hooks.emit('afterBuild', this.#context);
  }

  async #write(file: OutputFile): Promise<void> {
    const { publicDir } = this.#context;
    if (!isInside(publicDir, path.resolve(publicDir, file.path))) throw compileError('ASSET_PATH', { path: file.path });
    await writeFiles(publicDir, [file]);
    this.extras.push(file);
  }
}
