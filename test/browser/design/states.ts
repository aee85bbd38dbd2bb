import type { Page } from 'playwright-core';
import { fontFile } from '../../support/font.ts';
import { button, variable } from '../page.ts';
import { BRANDED, idOf, image, openDesign, startTheme } from './theme.ts';

async function openLooks(): Promise<Page> {
  const site = await startTheme();
  const changes = { overrides: { [await idOf(site, '$brand')]: 'navy' } };
  await site.theme.saveLook('Winter', { changes, from: '2020-12-01T00:00:00Z' });
  await site.theme.saveLook('Shop', { changes, hosts: ['shop.example.com'] });
  const page = await openDesign(site, { locale: 'de-DE' });
  await page.getByRole('radio', { name: 'Looks' }).check();
  return page;
}

/** The states of a rebrand and of looks, all in German, whose texts are the longer ones. */
export const DESIGN_STATES: Record<string, () => Promise<Page>> = {
  async 'leftovers, a correction, fonts and uploads'() {
    const site = await startTheme();
    await site.theme.upload('acme.ttf', fontFile());
    await site.theme.upload('hero.svg', image('hero.svg').buffer);
    const page = await openDesign(site, { locale: 'de-DE' });
    await page.getByRole('combobox', { name: 'mark.svg' }).selectOption({ label: 'hero.svg' });
    await variable(page, '$gap').fill('18');
    await variable(page, '$font').fill('Source Sans 3');
    await variable(page, '$brand').fill('#8a2846');
    await button(page, 'Schrift für $font wählen').click();
    await button(page, 'Stellen anzeigen').click();
    await page.getByRole('checkbox', { name: '.eyebrow' }).uncheck();
    await button(page, '1 von 3 anpassen').click();
    await page.getByText('1 Stelle folgt $brand').click();
    return page;
  },

  async 'an orphan with candidates, for a designer'() {
    const site = await startTheme(BRANDED, { authorizeDesigner: () => true });
    await site.theme.updateSettings({ overrides: { [await idOf(site, '$brand')]: 'navy' } });
    await site.write('scss/main.scss', BRANDED.replaceAll('$brand', '$main'));
    const page = await openDesign(site, { locale: 'de-DE' }, false);
    await page.getByText('Hierher verschieben').first().waitFor();
    return page;
  },

  async 'looks that overlap, with one open'() {
    const page = await openLooks();
    await button(page, 'Öffnen').last().click();
    await page.getByRole('radio', { name: 'Looks' }).check();
    await page.getByText('Unterschiede zur Website').last().click();
    return page;
  },

  async 'a look’s schedule with a mistake'() {
    const page = await openLooks();
    await button(page, 'Wo und wann').last().click();
    await page.keyboard.type('shop!\n');
    await page.locator('[aria-invalid]').waitFor();
    return page;
  },

  async 'a share link'() {
    const page = await openLooks();
    await button(page, 'Teilen').last().click();
    await button(page, 'Link erstellen').click();
    await button(page, 'Link zurückziehen').waitFor();
    return page;
  },

  async 'a look that is about to be published'() {
    const page = await openLooks();
    await button(page, 'Veröffentlichen').last().click();
    await page.locator('.tscss-effects').waitFor();
    return page;
  },

  async 'a save that live looks hide'() {
    const page = await openLooks();
    await page.locator('[name="tscss-design-part"]').first().check();
    await variable(page, '$brand').fill('#8a2846');
    await button(page, 'Speichern und veröffentlichen').click();
    await button(page, 'Fortfahren').waitFor();
    return page;
  },
};
