// Reads Sass's values. Their classes are told by their members, since each version of Sass has its own classes.
import type * as Sass from 'sass-embedded';
import { formatColor } from '../../shared/color.ts';

export function isColor(value: Sass.Value): value is Sass.SassColor {
  return 'channels' in value;
}

/** A colour's channels in sRGB. */
export function channelsOf(color: Sass.SassColor): number[] {
  return color
    .toSpace('rgb')
    .channels.toArray()
    .map((channel) => Math.round(Math.min(255, Math.max(0, channel))));
}

/** A value as CSS would have it. */
export function textOf(value: Sass.Value): string {
  if (isColor(value)) return formatColor({ channels: channelsOf(value), alpha: value.alpha });
  if ('hasQuotes' in value)
    return value.hasQuotes ? JSON.stringify((value as Sass.SassString).text) : (value as Sass.SassString).text;
  if ('numeratorUnits' in value) {
    const number = value as Sass.SassNumber;
    return `${Number(number.value.toFixed(10))}${number.numeratorUnits.join('*')}`;
  }
  if (value.realNull === null) return 'null';
  const map = value.tryMap();
  if (map) return `(${[...map.contents].map(([key, item]) => `${textOf(key)}: ${textOf(item)}`).join(', ')})`;
  if (value.separator === null && value.asList.first() === value)
    return 'value' in value ? String(value.value) : String(value);
  return value.asList.map(textOf).join(value.separator === ',' ? ', ' : value.separator === '/' ? ' / ' : ' ');
}
