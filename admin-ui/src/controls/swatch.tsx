import type { JSX } from 'preact';
import { isColour } from '../colour.ts';

/** A small square in the colour `value`. Shows nothing if the value is not a plain colour. */
export function Swatch({ value }: { value: string }): JSX.Element | null {
  return isColour(value) ? <span class="tscss-swatch" style={{ backgroundColor: value }} /> : null;
}
