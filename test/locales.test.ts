import { describe, expect, test } from 'vitest';
import { topicsOf } from '../src/shared/messages.ts';
import { de, en } from './support/texts.ts';

function placeholdersByKey(texts: Record<string, string>): Record<string, string[]> {
  return Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, (text.match(/\{\w+\}/g) ?? []).sort()]));
}

describe.each(['server', 'page'] as const)('the %s texts', (part) => {
  test('are each defined by one topic', () => {
    expect(topicsOf('en').flatMap((topic) => Object.keys(topic[part]))).toEqual(Object.keys(en[part]));
  });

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
