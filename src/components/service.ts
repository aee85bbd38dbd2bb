import type { Diagnostic } from '../shared/types/index.ts';
import type { Html } from './html/html.ts';

/** What a component is given. */
export type Props = Readonly<Record<string, unknown>>;

/** The nonce of the page's Content Security Policy, by itself or by name. */
export type Nonce = string | { readonly nonce?: string | undefined };

/** What `compile` did to one component. */
export interface ComponentResult {
  readonly name: string;
  /** Whether its build was fresh. */
  readonly skipped: boolean;
  readonly warnings: readonly Diagnostic[];
}

/** One set of components. */
export interface Components {
  /** Builds all that is stale. If some fail, it builds the others, and rejects with the first one's diagnostic. */
  compile(): Promise<ComponentResult[]>;
  /** One instance as HTML. Unless the set is `precompiled`, the component is built first if it is stale. */
  render(name: string, props?: Props): Promise<Html>;
  /** The `<style>` tags of all components that have been built, for the head. */
  styles(nonce?: Nonce): string;
  /** The `<script>` tag that starts the components in the browser. */
  script(nonce?: Nonce): string;
  /** Ends the Sass processes. */
  close(): Promise<void>;
}
