import { describe, expect, test } from 'vitest';
import de from '../locales/de.json' with { type: 'json' };
import en from '../locales/en.json' with { type: 'json' };

function placeholdersByKey(texts: Record<string, string>): Record<string, string[]> {
  return Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, (text.match(/\{\w+\}/g) ?? []).sort()]));
}

test('both languages have the same parts', () => {
  expect(Object.keys(de)).toEqual(Object.keys(en));
});

describe.each(['server', 'page'] as const)('the %s texts', (part) => {
  test('have the same keys in both languages', () => {
    expect(Object.keys(de[part]).sort()).toEqual(Object.keys(en[part]).sort());
  });

  test('have the same placeholders in both languages', () => {
    expect(placeholdersByKey(de[part])).toEqual(placeholdersByKey(en[part]));
  });

  test('are never blank', () => {
    const texts = [...Object.entries(en[part]), ...Object.entries(de[part])];
    expect(texts.filter(([, text]) => text.trim() === '')).toEqual([]);
  });
});
