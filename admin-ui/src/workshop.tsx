import type { JSX } from 'preact';
import { DesignView } from './design/design.tsx';
import { useDesignForm } from './design/form.ts';
import { History } from './history/history.tsx';
import { useCompile } from './overview/compile.ts';
import { Overview } from './overview/overview.tsx';
import { usePairForm } from './pairs/form.ts';
import type { View } from './route.ts';
import type { Theme } from './theme.ts';

/** The chosen view. The forms live here, so that unsaved edits outlast a look at another view. */
export function Workshop({ theme, view }: { theme: Theme; view: View }): JSX.Element {
  const compile = useCompile(theme);
  const pairForm = usePairForm(theme);
  const designForm = useDesignForm(theme);
  switch (view) {
    case 'overview':
      return <Overview theme={theme} compile={compile} form={pairForm} />;
    case 'design':
      return <DesignView theme={theme} compile={compile} form={designForm} />;
    case 'history':
      return <History theme={theme} />;
  }
}
