/** A file that is written together with a stylesheet. */
export interface Asset {
  /** Its logical name, as the manifest lists it. */
  readonly name: string;
  /** Where it goes below the public folder. `[hash]` stands for a hash of its content. */
  path: string;
  content: string | Uint8Array;
}

/** What a custom function or a plugin can do for the stylesheet that is being compiled. Paths are relative to the root. */
export interface CompileContext {
  /** The entry. */
  readonly source: string;
  /** Where its CSS will be written, below the public folder. */
  readonly target: string;
  /** Adds a warning to the result. */
  warn(message: string): void;
  /** Names a file that was read, or looked for, so that a change to it makes the CSS stale. */
  addFile(file: string): void;
  /** Reads a file inside the read boundary and names it, in one step. Returns null if it does not exist. */
  readFile(file: string): Buffer | null;
  /** Has `asset` written with the CSS, and returns its URL relative to the CSS. */
  addAsset(asset: Asset): Promise<string>;
}
