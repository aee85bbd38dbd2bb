import { createRequire } from 'node:module';
import { ThemeScssError } from './error.ts';

const require = createRequire(import.meta.url);

/** Loads an optional peer dependency. `feature` names the option that needs it, for the message if it is missing. */
export function requirePeer<Module>(name: string, feature: string): Module {
  try {
    require.resolve(name);
  } catch {
    throw new ThemeScssError('PEER_MISSING', { name, feature });
  }
  return require(name) as Module;
}
