import path from 'node:path';
import { Disk, statCache } from '../../files/disk.ts';
import { relative } from '../../shared/paths.ts';
import type { Config } from '../config/config.ts';
import { HookRunner } from '../config/plugin.ts';
import { Roots } from '../config/roots.ts';
import { CustomImporters } from './custom-importers.ts';
import { joinContentGlob, matchContent, matchGlob, splitContentGlob, splitGlob } from './globs.ts';
import { type Dependency, type DependencyKind, type Inputs, questionOf, splitQuestion } from './inputs.ts';
import { lookUp, lookUpAny, type Rule } from './lookup.ts';

/** The answer for a file that changed while a compile used it. No later answer equals it, so the result is stale. */
const IN_DOUBT = 'changed while in use';

/** Sass tries up to twenty names for one load, which adds up in a theme with thousands of partials. */
const lookUps = statCache<string | null>(50_000);

/** Answers questions about the current sources, and records each question and its answer as a dependency. */
export class DependencyTracker {
  readonly roots: Roots;
  readonly disk = new Disk();
  readonly hooks: HookRunner;
  readonly importers: CustomImporters;
  #answers = new Map<string, string | null>();

  constructor(config: Config) {
    this.roots = new Roots(config);
    this.hooks = new HookRunner(config, this.roots);
    this.importers = new CustomImporters(config, this.roots, this.hooks, (call, answer) =>
      this.#answers.set(questionOf('importer', call), answer),
    );
  }

  /** The dependencies that have been recorded so far. */
  get facts(): Dependency[] {
    return [...this.#answers];
  }

  /** The recorded dependencies that have changed, each with its current answer. */
  async differences({ facts }: Pick<Inputs, 'facts'>): Promise<Dependency[]> {
    const changed: Dependency[] = [];
    for (const [question, answer] of facts) {
      let now = this.#answers.get(question);
      if (now === undefined) {
        const [kind, subject] = splitQuestion(question);
        now = kind === 'importer' ? await this.importers.repeat(subject) : this.#answer(question);
        this.#answers.set(question, now);
      }
      if (now !== answer) changed.push([question, now]);
    }
    return changed;
  }

  /** Whether every dependency of `inputs` is unchanged. With `settings`, they must also have that settings hash. */
  async confirms(inputs: Inputs | null, settings = inputs?.settings): Promise<boolean> {
    if (!inputs || inputs.settings !== settings) return false;
    return (await this.differences(inputs)).length === 0;
  }

  /** The files that `rule` finds for `stem`. */
  lookUp(stem: string, rule: Rule | 'load'): string[] {
    const names = this.#answer(this.#question(rule, stem));
    return names?.split('\n').map((name) => path.join(path.dirname(stem), name)) ?? [];
  }

  /** The files that the absolute `pattern` matches, or null if its folder does not exist. */
  glob(pattern: string): string[] | null {
    const names = this.#answer(this.#question('glob', pattern))?.split('\n');
    return names?.filter(Boolean).map((name) => path.join(splitGlob(pattern)[0], name)) ?? null;
  }

  /** The files of any kind that `glob` matches below `folder`. It records their names, not their content. */
  content(folder: string, glob: string): string[] {
    const names = this.#answer(questionOf('content', joinContentGlob(this.roots.relative(folder), glob)));
    return names?.split('\n').map((name) => path.join(folder, name)) ?? [];
  }

  /** Records the release of the package in `folder` as a dependency. */
  package(folder: string): void {
    this.#answer(this.#question('package', folder));
  }

  /** Whether `file` may be read. Only a refusal is recorded, because a file that was read is tracked by its content. */
  allows(file: string): boolean {
    return this.roots.allows(file) || this.#answer(this.#question('allowed', file)) !== null;
  }

  /**
   * Records `file` as a dependency and returns its cached hash. Returns nothing if the file must be read first, or lies
   * outside the read boundary. Checking its folder in place of the file spares a system call.
   */
  knownHash(file: string): string | undefined {
    const folder = path.dirname(file);
    const isAllowed = (this.roots.allows(folder) && this.disk.lacksLinks(folder)) || this.allows(file);
    return (isAllowed && this.disk.knownHash(file) && this.hash(file)) || undefined;
  }

  /** Records the content or absence of `file` as a dependency, and returns its hash. */
  hash(file: string): string | null {
    return this.#answer(this.#question('file', file));
  }

  /** The hash that has been recorded for `file`, if any. */
  hashUsed(file: string): string | null | undefined {
    return this.#answers.get(this.#question('file', file));
  }

  /** Reads `file` and records the hash of exactly those bytes, so that an edit a moment later is not missed. */
  read(file: string): Buffer {
    const question = this.#question('file', file);
    try {
      const { bytes, hash } = this.disk.read(file);
      if ((this.#answers.get(question) ?? hash) === hash) this.#answers.set(question, hash);
      else this.doubt(file);
      return bytes;
    } catch (error) {
      this.#answer(question);
      throw error;
    }
  }

  /** Records `file` as always changed, for when we cannot tell which version of it the compile used. */
  doubt(file: string): void {
    this.#answers.set(this.#question('file', file), IN_DOUBT);
  }

  /** Starts a separate record, which `adopt` can add later. The returned function ends it and returns its dependencies. */
  recordApart(): () => Dependency[] {
    const outer = this.#answers;
    this.#answers = new Map();
    return () => {
      const { facts } = this;
      this.#answers = outer;
      return facts;
    };
  }

  /** Adds dependencies from a separate record. */
  adopt(facts: readonly Dependency[]): void {
    for (const [question, answer] of facts) {
      const known = this.#answers.get(question);
      this.#answers.set(question, known === undefined || known === answer ? answer : IN_DOUBT);
    }
  }

  #question(kind: DependencyKind, file: string): string {
    return questionOf(kind, this.roots.relative(file));
  }

  #answer(question: string): string | null {
    let answer = this.#answers.get(question);
    if (answer === undefined) {
      const [kind, subject] = splitQuestion(question);
      answer = this.#observe(kind, subject);
      this.#answers.set(question, answer);
    }
    return answer;
  }

  #observe(kind: DependencyKind, subject: string): string | null {
    if (kind === 'content') {
      const [folder, glob] = splitContentGlob(subject);
      return matchContent(this.roots.absolute(folder), glob).join('\n') || null;
    }
    const file = this.roots.absolute(subject);
    if (kind === 'file') return this.disk.hash(file);
    if (kind === 'package') return this.disk.hash(path.join(file, 'package.json'));
    if (kind === 'glob') return matchGlob(file)?.join('\n') ?? null;
    if (kind === 'allowed') return this.roots.allows(file) ? 'yes' : null;
    const { disk } = this;
    return disk.cached(lookUps, questionOf(kind, file), () => {
      const found = kind === 'load' ? lookUpAny(disk, file) : lookUp(disk, file, kind as Rule);
      return found.map((one) => relative(path.dirname(file), one)).join('\n') || null;
    });
  }
}
