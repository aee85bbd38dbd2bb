import type { Settings } from '../../../src/shared/types/settings.ts';
import type { Suggestion } from '../../../src/shared/types/suggestion.ts';
import { api } from '../api.ts';
import { useLanguage } from '../language.tsx';
import { type Answer, useQuery } from '../query.ts';

/** What the server proposes for the theme. That takes trial compiles, so it is asked only while it is `wanted`. */
export function useSuggestion(wanted: boolean, settings: Settings): Answer<Suggestion> {
  const { language } = useLanguage();
  // A proposal builds on these settings. An older one would undo what the admin has entered since.
  const { loadPaths, targets, copyAssets, sassVersion } = settings;
  const subject = JSON.stringify([language, loadPaths, targets, copyAssets, sassVersion]);
  // With a null subject the query would keep its old proposal, and show that again when one is next wanted.
  const { value, refusal, retry } = useQuery(async () => (wanted ? api.suggest() : undefined), wanted ? subject : '');
  return { value, refusal, retry };
}
