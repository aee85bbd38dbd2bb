import { z } from 'zod';

/** An option that is a path in URLs. It comes out with a slash in front and none behind, and empty for the root. */
export const urlPath = z
  .string()
  .transform((typed) => `/${typed.trim()}/`.replace(/\/+/g, '/').slice(0, -1))
  .refine((path) => /^(\/(?!\.\.?(\/|$))[\w.~-]+)*$/.test(path), 'NOT_A_URL_PATH');
