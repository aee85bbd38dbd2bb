import type { Suggestion } from '../../../src/shared/types.ts';
import { type Answer, useAnswer } from '../answer.ts';
import { api } from '../api.ts';
import { useLanguage } from '../language.tsx';

/** What the server proposes for the theme. That takes trial compiles, so it is asked only while it is `wanted`. */
export function useSuggestion(wanted: boolean): Answer<Suggestion | undefined> {
  const { language } = useLanguage();
  return useAnswer(async () => (wanted ? api.suggest() : undefined), wanted ? language : '');
}
