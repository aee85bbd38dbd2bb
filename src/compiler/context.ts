import { type Diagnostic, NOWHERE } from './diagnostic.ts';
import type { CompileContext } from './functions.ts';
import type { Survey } from './inputs.ts';
import { readAllowed } from './sources.ts';
import { presentable } from './warnings.ts';

/** The context for custom code in one compile. What it reads becomes a fact, and what it warns goes to `warnings`. */
export function createContext(survey: Survey, source: string, target: string, warnings: Diagnostic[]): CompileContext {
  const { roots, disk } = survey;
  const startedAt = Date.now();
  return {
    source,
    target,
    warn(message) {
      warnings.push({ code: 'CUSTOM_WARNING', message: presentable(String(message), roots), ...NOWHERE });
    },
    addFile(file) {
      const absolute = roots.absolute(file);
      survey.hash(absolute);
      if ((disk.restat(absolute)?.ctimeMs ?? 0) > startedAt + 1) survey.doubt(absolute);
    },
    readFile(file) {
      for (const place of roots.overlay(roots.absolute(file))) {
        if (!survey.allows(place) || survey.hash(place) !== null) return readAllowed(survey, place);
      }
      return null;
    },
  };
}
