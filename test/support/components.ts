import path from 'node:path';
import { onTestFinished } from 'vitest';
import { createComponents } from '../../src/components.ts';
import { createSite } from './site.ts';

/** The text of a component. Its `markup` is on line 3 and sees `props` and `context`; `rest` starts on line 5. */
export function component(markup = '<p>Hi</p>', rest = '') {
  return `<script server>
import { html } from 'theme-scss/components';
export default (props, context) => html\`${markup}\`;
</script>
${rest}`;
}

/** A source folder with `files`, and an output folder beside it, from which no package can be found. */
export function createSources(files) {
  const site = createSite(files, 'components');
  const errors = [];
  const folders = { sourceDir: site.themeDir, outputDir: path.join(site.dir, 'out') };
  return {
    ...site,
    folders,
    /** What `onError` has been told. */
    errors,
    async open(options = {}) {
      const components = await createComponents({ ...folders, onError: (error) => errors.push(error), ...options });
      onTestFinished(() => components.close());
      return components;
    },
  };
}

/** The text inside the `<style>` tags of `tags`. */
export function cssIn(tags) {
  return tags.replace(/<style[^>]*>|<\/style>/g, '');
}

/** The text of some markup, without what marks its root elements. */
export function unmarked(markup) {
  return String(markup).replace(/ (id="ice-\w+"|data-icecube="[^"]*"|data-props="[^"]*")/g, '');
}
