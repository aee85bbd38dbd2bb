import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createSite, MAIN } from '../support/site.ts';

/**
 * The theme is a list of places. Each assigns a variable and shows it in a rule of its own, so the CSS tells which
 * value each place has, whatever its file is called and whichever namesakes it has.
 */
const NAMES = ['$a', '$b'];
const index = fc.nat(20);
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant('override'), index }) },
  {
    weight: 3,
    arbitrary: fc.record({
      kind: fc.constant('namesake'),
      index,
      name: fc.constantFrom(...NAMES),
      above: fc.boolean(),
    }),
  },
  {
    weight: 4,
    arbitrary: fc.record({ kind: fc.constantFrom('renameFile', 'move', 'remove', 'renameVariable'), index }),
  },
  {
    weight: 5,
    arbitrary: fc.record({
      kind: fc.constantFrom('alias', 'renumber', 'reuse', 'assignAgain', 'newDefault', 'loader'),
      index,
    }),
  },
  {
    weight: 5,
    arbitrary: fc.record({ kind: fc.constantFrom('reset', 'revert', 'revert', 'restore', 'restart', 'child'), index }),
  },
);

class World {
  site = createSite({});
  count = 0;
  places = [this.place('$a', 'one'), this.place('$b', 'one'), this.place('$a', 'two')];
  /** The rule that showed each value when it was entered. Every value is entered once. */
  owners = new Map();
  options = {};
  written = [];
  loader = '@use';

  place(name, file) {
    const number = ++this.count;
    return { number, name, file, rule: `p${number}`, value: `${number}px` };
  }

  write() {
    for (const file of this.written) this.site.remove(file);
    const files = [...new Set(this.places.map(({ file }) => file))];
    this.written = files.map((file) => `scss/_${file}.scss`);
    for (const file of files) {
      const own = this.places.filter((place) => place.file === file);
      this.site.write(
        `scss/_${file}.scss`,
        own
          .map(
            ({ before = '', name, value, after = '', rule }) =>
              `${before}${name}: ${value};\n${after}.${rule} { top: ${name} }\n`,
          )
          .join(''),
      );
    }
    this.site.write(MAIN.scssPath, files.map((file) => `${this.loader} "${file}";\n`).join(''));
  }

  async open() {
    await this.theme?.close();
    this.theme = await this.site.open({ outputDir: this.site.at('../out'), ...this.options });
  }

  async overrides() {
    return (await this.theme.state()).settings.overrides;
  }

  /** The selectors of the rules in the published CSS that have `value`, by default any value. */
  rulesWith(value = '') {
    const css = this.site.read('../out/css/main.css');
    return Array.from(css.matchAll(new RegExp(`\\.(\\w+)\\{top:${value}`, 'g')), ([, rule]) => rule);
  }

  async perform({ kind, index, name, above }) {
    const { theme, places } = this;
    const pick = (list) => list[index % list.length];
    const place = pick(places);
    if (kind === 'override') {
      const { id } = (await theme.tokens()).find(({ value }) => value === place.value);
      const value = `${1000 + ++this.count}px`;
      await theme.updateSettings({ overrides: { ...(await this.overrides()), [id]: value } });
      await theme.compile();
      expect(this.rulesWith(value)).toEqual([place.rule]);
      this.owners.set(value, place.rule);
    } else if (kind === 'reset') {
      const overrides = await this.overrides();
      await theme.updateSettings({ overrides: { ...overrides, [pick(Object.keys(overrides)) ?? 'none']: null } });
    } else if (kind === 'revert') {
      const entry = pick((await theme.activity()).filter(({ action }) => action !== 'pairs'));
      if (entry) await theme.revert(entry.id).catch((error) => expect(error.code).toBe('DESIGN_CONFLICT'));
    } else if (kind === 'restore') {
      await theme.restore(MAIN.cssPath, pick(await theme.history(MAIN.cssPath)).id, { settings: true });
    } else if (kind === 'restart' || kind === 'child') {
      this.site.write('../child/readme.txt', '');
      if (kind === 'child') this.options = { themeDir: this.site.at('../child'), parentThemeDir: this.site.themeDir };
      await this.open();
    } else if (kind === 'namesake')
      places.splice(places.indexOf(place) + Number(!above), 0, this.place(name, place.file));
    else if (kind === 'remove' && places.length > 1) places.splice(places.indexOf(place), 1);
    else if (kind === 'move') place.file = `moved${++this.count}`;
    else if (kind === 'loader') this.loader = this.loader === '@use' ? '@import' : '@use';
    else if (kind === 'newDefault') place.value = `${++this.count}px`;
    else if (kind === 'assignAgain') {
      place.before = `${place.before ?? ''}${place.name}: ${place.value};\n`;
      place.value = `${++this.count}px`;
    } else if (kind === 'renumber') {
      const names = places.map((one) => one.name);
      for (const [at, one] of places.entries()) Object.assign(one, { name: names.at(at - 1), after: '' });
    } else if (/renameVariable|alias|reuse/.test(kind)) {
      const old = place.name;
      place.name = `$v${++this.count}`;
      place.after = kind === 'alias' ? `${old}: ${place.name};\n` : '';
      if (kind === 'reuse') places.push(this.place(old, pick(places.toReversed()).file));
    } else if (kind === 'renameFile') {
      const [from, to] = [place.file, `file${++this.count}`];
      for (const one of places) if (one.file === from) one.file = to;
    }
    this.write();
  }
}

test('after any steps, each override decides what it decided or is warned of, and the journal adds up to the design', async () => {
  const seen = { applied: 0, warned: 0 };
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 14 }), async (steps) => {
      const world = new World();
      world.write();
      await world.open();
      await world.theme.setPairs([MAIN]);
      await world.theme.compile();
      let past = [];
      for (const one of steps) {
        await world.perform(one);
        const { theme } = world;
        await theme.compile({ force: true });
        const { pairs, warnings, settings } = await theme.state();
        const warned = [...warnings, ...pairs[0].warnings].map(
          ({ code, field }) => code === 'OVERRIDE_NOT_APPLIED' && field,
        );
        for (const [id, value] of Object.entries(settings.overrides)) {
          const [rule, rules] = [world.owners.get(value), world.rulesWith(value)];
          const isWarned = warned.includes(`overrides.${id}`);
          // Once its rule is gone, an override goes by its place, of which the CSS tells nothing.
          if (!world.rulesWith().includes(rule)) continue;
          expect([id, rules]).toEqual([id, isWarned ? [] : [rule]]);
          seen[isWarned ? 'warned' : 'applied']++;
        }

        const activity = (await theme.activity()).reverse();
        expect(activity.slice(0, past.length)).toEqual(past);
        past = activity;
        const sum = new Set();
        for (const { name, from, to } of activity.flatMap(({ changes }) =>
          changes.toSorted((a, b) => Number(!a.from) - Number(!b.from)),
        )) {
          if (name.startsWith('$') && from) expect(sum.delete(from)).toBe(true);
          if (name.startsWith('$') && to) sum.add(to);
        }
        expect([...sum].sort()).toEqual(Object.values(settings.overrides).sort());
      }
      await world.theme.close();
    }),
    { seed: 20_261_224, numRuns: 30, endOnFailure: true },
  );
  expect(seen.applied).toBeGreaterThan(100);
});
