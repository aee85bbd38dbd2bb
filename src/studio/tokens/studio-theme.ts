import type { EditedTheme, Editor } from '../../journal/editor.ts';
import type { Tokens } from './tokens.ts';

/** What the studio needs of the theme. */
export interface StudioTheme extends EditedTheme {
  /** The theme's one index of tokens, which is made on first use. */
  tokenIndex(): Promise<Tokens>;
}

/** An editor whose theme can list its tokens. */
export type StudioEditor = Editor<StudioTheme>;
