import type { Settings } from '../../../src/shared/types.ts';
import type { MessageKey } from '../messages.ts';

/** How one setting is shown. Its texts are `setting.<name>` and `setting.<name>.hint`. */
export type Setting = (typeof SETTINGS)[number];

type Control =
  | { readonly control: 'switch' | 'query' }
  | { readonly control: 'segments'; readonly options: readonly { value: string; label: MessageKey }[] };

/** The settings on the page, in order. */
export const SETTINGS = [
  { name: 'autoCompile', control: 'switch' },
  { name: 'watch', control: 'switch' },
  { name: 'autoEnqueue', control: 'switch' },
  { name: 'bumpVersion', control: 'switch' },
  {
    name: 'outputStyle',
    control: 'segments',
    options: [
      { value: 'compressed', label: 'setting.outputStyle.compressed' },
      { value: 'expanded', label: 'setting.outputStyle.expanded' },
    ],
  },
  {
    name: 'sourceMap',
    control: 'segments',
    options: [
      { value: 'none', label: 'setting.sourceMap.none' },
      { value: 'file', label: 'setting.sourceMap.file' },
      { value: 'inline', label: 'setting.sourceMap.inline' },
    ],
  },
  { name: 'targets', control: 'query' },
] as const satisfies readonly (Control & { readonly name: keyof Settings })[];
