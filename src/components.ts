// The entry point of `theme-scss/components`. Sass and esbuild are loaded only when something has to be built.
import './files/not-bundled.ts';
import { ComponentSet } from './components/build/component-set.ts';
import { type ComponentsOptions, resolveSettings } from './components/options.ts';
import type { Components } from './components/service.ts';

export { type Html, html } from './components/html/html.ts';
export { type ComponentsPluginOptions, componentsPlugin } from './hosts/fastify/components.ts';
export type { Components, ComponentsOptions };

/** One set of components, with what an earlier build has left in `outputDir`. It compiles nothing yet. */
export async function createComponents(options: ComponentsOptions): Promise<Components> {
  return ComponentSet.open(resolveSettings(options));
}
