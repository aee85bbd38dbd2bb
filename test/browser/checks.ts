import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** AxeBuilder opens a blank page for each report, and loads axe into it. This one reports in the audited page. */
class Audit extends AxeBuilder {
  finishRun(partials) {
    const report = ([json, options]) => window.axe.finishRun(JSON.parse(json), options);
    return this.page.evaluate(report, [JSON.stringify(partials), this.option]);
  }
}

/** Where the page and its frames break WCAG 2.1 AA. */
export async function violations(page: Page): Promise<string[]> {
  // Each document gets axe once, so AxeBuilder has nothing to load. It skips a frame that is being replaced.
  await Promise.allSettled(
    page.frames().map(async (frame) => (await frame.evaluate(() => 'axe' in window)) || frame.evaluate(AXE)),
  );
  const results = await new Audit({ page, axeSource: 'undefined' })
    .options({ resultTypes: ['violations'] })
    .withTags(['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'])
    .analyze();
  return results.violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
  );
}

/** Expects the page as it is to meet WCAG 2.1 AA in light and dark, and to fit 360 px. */
export async function expectAccessible(page: Page): Promise<void> {
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    expect(await violations(page)).toEqual([]);
  }
  const size = page.viewportSize();
  await page.setViewportSize({ width: 360, height: 740 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.setViewportSize(size);
}
