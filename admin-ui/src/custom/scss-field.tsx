import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Waiting } from '../controls/awaited.tsx';
import { Notice } from '../controls/notice.tsx';
import type { Editor, EditorProps } from './editor.ts';

/** A field for SCSS. CodeMirror is larger than the rest of the page, so it is loaded when the field is first shown. */
export function ScssField(props: EditorProps): JSX.Element {
  const [chunk, setChunk] = useState<{ Editor: typeof Editor } | 'loading' | 'failed'>('loading');
  useEffect(() => {
    import('./editor.ts').then(setChunk, () => setChunk('failed'));
  }, []);

  if (chunk === 'failed') return <PlainField {...props} />;
  return chunk === 'loading' ? <Waiting /> : <RichField chunk={chunk} props={props} />;
}

function RichField({ chunk, props }: { chunk: { Editor: typeof Editor }; props: EditorProps }): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<Editor | null>(null);
  // A later effect could run after the next key, and would then put an older text back.
  useLayoutEffect(() => {
    editor.current ??= new chunk.Editor(parent.current as HTMLDivElement, props);
    editor.current.update(props);
  });
  useLayoutEffect(() => () => editor.current?.destroy(), []);
  return <div class="tscss-editor" ref={parent} />;
}

function PlainField({ text, label, describedBy, readOnly, problem, t, onChange }: EditorProps): JSX.Element {
  return (
    <>
      <Notice tone="warning">{t('custom.plain')}</Notice>
      <textarea
        class="tscss-custom__text"
        rows={16}
        aria-label={label}
        aria-describedby={describedBy}
        aria-invalid={problem ? true : undefined}
        readOnly={readOnly}
        spellcheck={false}
        autocapitalize="off"
        value={text}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </>
  );
}
