import type { JSX } from 'preact';
import { History } from './history/history.tsx';
import { useCompile } from './overview/compile.ts';
import { Overview } from './overview/overview.tsx';
import { usePairForm } from './pairs/form.ts';
import type { View } from './route.ts';
import type { Theme } from './theme.ts';
import { useVariableForm } from './variables/form.ts';
import { Variables } from './variables/variables.tsx';

/** The chosen view. The forms live here, so that unsaved edits outlast a look at another view. */
export function Workshop({ theme, view }: { theme: Theme; view: View }): JSX.Element {
  const compile = useCompile(theme);
  const pairForm = usePairForm(theme);
  const variableForm = useVariableForm(theme);
  switch (view) {
    case 'overview':
      return <Overview theme={theme} compile={compile} form={pairForm} />;
    case 'variables':
      return <Variables theme={theme} compile={compile} form={variableForm} />;
    case 'history':
      return <History theme={theme} />;
  }
}
