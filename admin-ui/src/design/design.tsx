import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Waiting } from '../controls/awaited.tsx';
import { Intro } from '../controls/intro.tsx';
import { Alert } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Workbench, WorkbenchProps } from './workbench.tsx';

let loaded: { Workbench: typeof Workbench } | undefined;

/** The Design view. It is the largest part of the page, so its code is loaded when it is first shown. */
export function DesignView(props: WorkbenchProps): JSX.Element {
  const { t } = useLanguage();
  const [chunk, setChunk] = useState<typeof loaded | 'failed'>(loaded);
  useEffect(() => {
    import('./workbench.tsx').then(
      (module) => {
        loaded = module;
        setChunk(module);
      },
      () => setChunk('failed'),
    );
  }, []);

  return (
    <>
      <Intro title={t('view.design')} lead={t('design.lead')} />
      {typeof chunk === 'object' && <chunk.Workbench {...props} />}
      {!chunk && <Waiting />}
      {/* Browsers remember a failed import until the page is loaded again. */}
      {chunk === 'failed' && <Alert message={t('design.unloaded')} onRetry={() => location.reload()} />}
    </>
  );
}
