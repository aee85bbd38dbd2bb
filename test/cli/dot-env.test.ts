import { expect, test } from 'vitest';
import { loadDotEnv } from '../../src/cli/dot-env.ts';
import { createSite } from '../support/site.ts';

test.each([
  ['k3#Zq81', 'k3#Zq81'],
  ['#Zq81#', '#Zq81#'],
  ['{"brand":"#336699"}', '{"brand":"#336699"}'],
  ['{ "brand": "#336699" } # ours', '{ "brand": "#336699" }'],
  ['k3\t#Zq81', 'k3'],
  [' # not yet', ''],
  ['"k3 #Zq#81" # quoted', 'k3 #Zq#81'],
  ["'k3'#quoted", 'k3'],
  ["'a#\n#b'", 'a#\n#b'],
])('in .env, %j is %j', (written, value) => {
  const site = createSite({ '.env': `## Ours\nTSCSSCOMPILER_A=${written}\n#TSCSSCOMPILER_B=1\nTSCSSCOMPILER_C=2\n` });
  const environment = {};
  loadDotEnv(site.at('.env'), environment);
  expect(environment).toEqual({ TSCSSCOMPILER_A: value, TSCSSCOMPILER_C: '2' });
});
