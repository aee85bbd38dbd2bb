import { z } from 'zod';
import { validate } from '../../shared/validation.ts';
import type { BuildContext, Plugin } from '../config/plugin.ts';

declare module '../config/plugin.ts' {
  interface Hooks {
    /** Offered by `jsonManifest`. It may change `manifest`. */
    beforeWriteManifest(manifest: Record<string, string>, build: BuildContext): unknown;
    /** Offered by `jsonManifest`. */
    afterWriteManifest(manifest: Readonly<Record<string, string>>, build: BuildContext): unknown;
  }
}

const schema = z.strictObject({ name: z.string().min(1, 'REQUIRED').default('manifest.json') });

/** A plugin that writes a flat map from logical to written names into the public folder, as `name`. */
export function jsonManifest(options: { readonly name?: string } = {}): Plugin {
  const name = validate(schema, options, 'INVALID_OPTIONS').name.replace(/(\.json)?$/, '.json');
  return {
    name: 'jsonManifest',
    version: name,
    async afterBuild(build) {
      const manifest = { ...build.names };
      await build.emit('beforeWriteManifest', manifest, build);
      await build.write(name, `${JSON.stringify(manifest, null, 2)}\n`);
      await build.emit('afterWriteManifest', manifest, build);
    },
  };
}
