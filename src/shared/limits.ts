// What a user may enter. Each limit is well above real use, and is checked before any work that grows with the input.
// This file imports nothing, so that the page can use it too.

export const LIMITS = {
  /** The number of `variables`, and the number of `overrides`. */
  entries: 5000,
  valueLength: 256 * 1024,
  /** How deeply brackets may nest in a value, and how long a chain of presets that refer to one another may be. */
  depth: 64,
  /** The length of all presets together, with their references to one another written out. */
  presetsLength: 4 * 1024 * 1024,
  customScssBytes: 256 * 1024,
  customScssUses: 200,
  loadPaths: 100,
  uploadBytes: 5 * 1024 * 1024,
  uploadsBytes: 50 * 1024 * 1024,
  uploads: 500,
  looks: 100,
  pairs: 500,
  /** The length of a browser query, a search, a variable's name and a token's id. */
  textLength: 2000,
} as const;
