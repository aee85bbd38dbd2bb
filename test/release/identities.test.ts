import path from 'node:path';
import { expect, test } from 'vitest';
import { startNode } from '../support/cli.ts';
import { PROJECT } from '../support/site.ts';
import released from './identities.json' with { type: 'json' };

// A plugin's code is part of the hash, so this runs the built package and not the sources as Vitest rewrites them.
test('the settings hashes and the token ids are those of the release', async () => {
  // One configuration has a preset that takes no effect, and the service warns of that.
  const args = ['--disable-warning=ThemeScssWarning', path.join(import.meta.dirname, 'identities.js'), PROJECT];
  const { stdout, stderr } = await startNode(args).ended;
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual(released);
});
