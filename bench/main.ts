// `npm run bench [group …]`. Each group runs in a new process, so that none is warmed up or weighed down by another.
import { execFileSync } from 'node:child_process';
import os from 'node:os';
import { format, type Row } from './measure.ts';
import type { Shape, Site } from './site.ts';

const siteOf = async (shape: Shape): Promise<Site> => new (await import('./site.ts')).Site(shape);

const GROUPS: Readonly<Record<string, () => Promise<Row[]>>> = {
  copied: async () => (await import('./editing.ts')).editing('copied'),
  package: async () => (await import('./editing.ts')).editing('package'),
  bulma: async () => (await import('./editing.ts')).editing('bulma'),
  partials: async () => (await import('./editing.ts')).editing(100),
  thousands: async () => (await import('./editing.ts')).editing(2000),
  starting: async () => (await import('./starting.ts')).starting(),
  restarting: async () => (await import('./editing.ts')).restarting(),
  tools: async () => (await import('./compiling.ts')).otherTools(),
  undoing: async () => (await import('./compiling.ts')).undoing(),
  checking: async () => (await import('./compiling.ts')).checking(),
  together: async () => (await import('./compiling.ts')).together(),
  serving: async () => (await import('./serving.ts')).serving(),
  proxying: async () => (await import('./proxying.ts')).proxying(),
  watching: async () => (await import('./watching.ts')).watching(),
  previewing: async () => (await import('./watching.ts')).previewing(await siteOf('package'), 'Bootstrap'),
  dragging: async () =>
    (await import('./watching.ts')).previewing((await siteOf('package')).withFourEntries(), 'four pairs'),
  designing: async () => (await import('./designing.ts')).designing(await siteOf('package'), 'Bootstrap'),
  pairs: async () =>
    (await import('./designing.ts')).designing((await siteOf('package')).withFourEntries(), 'four pairs'),
  blaming: async () => {
    const { blaming } = await import('./designing.ts');
    return [
      ...(await blaming(await siteOf('package'), 'Bootstrap')),
      ...(await blaming((await siteOf('package')).withFourEntries(), 'four pairs')),
    ];
  },
  looks: async () => (await import('./looks.ts')).looking(),
  stalling: async () => (await import('./stalling.ts')).stalling('copied'),
  huge: async () => (await import('./stalling.ts')).stalling('huge'),
  visiting: async () => (await import('./serving.ts')).visiting(),
  growing: async () => (await import('./growing.ts')).growing(),
  transferring: async () => (await import('./transferring.ts')).transferring(),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS);
if (!names.every((name) => Object.hasOwn(GROUPS, name))) {
  console.error(`Choose from these groups: ${Object.keys(GROUPS).join(', ')}.`);
  process.exitCode = 2;
} else if (process.env.BENCH_CHILD) {
  for (const row of (await GROUPS[names[0] as string]?.()) ?? []) console.log(format(row));
} else {
  console.log(`${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${os.type()}, Node ${process.version}\n`);
  console.log('| Work | theme-scss | Baseline | Ratio | Target |\n| --- | --- | --- | --- | --- |');
  for (const name of names) {
    const args = [...process.execArgv, '--expose-gc', import.meta.filename, name];
    execFileSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, BENCH_CHILD: '1' } });
  }
}
