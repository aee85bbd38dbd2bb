// The page loads this file and CodeMirror as a chunk of their own. Other files may import only types from it.

import { autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { sassLanguage } from '@codemirror/lang-sass';
import { bracketMatching, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, lintGutter, nextDiagnostic, setDiagnostics } from '@codemirror/lint';
import { Annotation, Compartment, EditorState, type Extension, type Transaction } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { tagHighlighter, tags } from '@lezer/highlight';
import type { Member } from '../api.ts';
import type { Translate } from '../messages.ts';
import { completeScss } from './completion.ts';
import type { Problem } from './problem.ts';

/** What the editor shows, and whom it tells of an edit. */
export interface EditorProps {
  readonly text: string;
  readonly label: string;
  readonly describedBy: string;
  readonly readOnly: boolean;
  readonly problem: Problem | undefined;
  readonly members: readonly Member[] | undefined;
  readonly t: Translate;
  onChange(text: string): void;
}

/** Marks a change that came from the page, and so must not be reported back to it. */
const FROM_PAGE = Annotation.define<true>();

/** The page's stylesheet colours these classes, in light and dark. */
const HIGHLIGHTER = tagHighlighter([
  { tag: [tags.keyword, tags.meta], class: 'tscss-editor__keyword' },
  { tag: tags.variableName, class: 'tscss-editor__variable' },
  { tag: [tags.tagName, tags.className, tags.labelName, tags.attributeName], class: 'tscss-editor__selector' },
  { tag: [tags.literal, tags.atom, tags.unit], class: 'tscss-editor__value' },
  { tag: tags.comment, class: 'tscss-editor__comment' },
]);

/** CodeMirror, set up for SCSS. Tab is not bound, so it leaves the editor as it leaves any field. */
export class Editor {
  readonly #view: EditorView;
  readonly #options = new Compartment();
  #props: EditorProps;
  #marked = '';

  constructor(parent: HTMLElement, props: EditorProps) {
    this.#props = props;
    this.#view = new EditorView({
      parent,
      doc: props.text,
      extensions: [
        EditorView.cspNonce.of(document.querySelector<HTMLElement>('meta[name="style-nonce"]')?.nonce ?? ''),
        EditorView.lineWrapping,
        EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
        lintGutter(),
        lineNumbers(),
        highlightSpecialChars(),
        history(),
        sassLanguage,
        syntaxHighlighting(HIGHLIGHTER),
        indentOnInput(),
        bracketMatching(),
        closeBrackets(),
        autocompletion({
          icons: false,
          // The list turns pages instead of scrolling, since a scrolling box ought to take the focus and this one cannot.
          maxRenderedOptions: 8,
          override: [(context) => completeScss(context, this.#props.members ?? [])],
        }),
        keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, { key: 'F8', run: nextDiagnostic }]),
        this.#options.of(optionsOf(props)),
        EditorView.updateListener.of(({ transactions, state }) => {
          const edited = transactions.some((one) => one.docChanged && !one.annotation(FROM_PAGE));
          if (edited) this.#props.onChange(state.doc.toString());
        }),
      ],
    });
  }

  /** Shows `props`. The cursor and the undo history stay. */
  update(props: EditorProps): void {
    const view = this.#view;
    const before = this.#props;
    this.#props = props;
    const text = view.state.toText(props.text);
    if (!text.eq(view.state.doc)) {
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, annotations: FROM_PAGE.of(true) });
    }
    const changed = (['label', 'describedBy', 'readOnly', 't'] as const).some((name) => props[name] !== before[name]);
    if (changed || !props.problem !== !before.problem) {
      view.dispatch({ effects: this.#options.reconfigure(optionsOf(props)) });
    }
    const marked = JSON.stringify(props.problem ?? null);
    if (marked !== this.#marked) view.dispatch(setDiagnostics(view.state, diagnosticsOf(view.state, props.problem)));
    this.#marked = marked;
  }

  destroy(): void {
    this.#view.destroy();
  }
}

function optionsOf({ label, describedBy, readOnly, problem, t }: EditorProps): Extension {
  return [
    EditorState.readOnly.of(readOnly),
    EditorView.contentAttributes.of({
      tabindex: '0',
      'aria-label': label,
      'aria-describedby': describedBy,
      'aria-invalid': String(problem !== undefined),
    }),
    EditorState.phrases.of({
      Completions: t('editor.completions'),
      'Control character': t('editor.controlCharacter'),
      'Selection deleted': t('editor.selectionDeleted'),
    }),
    readOnly ? [] : placeholder(t('custom.placeholder')),
  ];
}

/**
 * Replaces the selection with what is typed. Left to do that itself, Chrome keeps the old text's colour in a style
 * attribute, and reports each one as a violation of the page's policy.
 */
function typeOverSelection({ inputType, data, cancelable }: InputEvent, view: EditorView): boolean {
  if (inputType !== 'insertText' || !data || !cancelable || view.state.readOnly) return false;
  adoptSelection(view);
  const { state } = view;
  const { from, to } = state.selection.main;
  if (from === to) return false;
  const insert = (): Transaction =>
    state.update(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
  // A bracket or a quote has a handler that puts it around the selection.
  if (!state.facet(EditorView.inputHandler).some((handle) => handle(view, from, to, data, insert)))
    view.dispatch(insert());
  return true;
}

/** Copies the browser's selection into CodeMirror. The event that normally does so can come after the next key. */
function adoptSelection(view: EditorView): void {
  const selection = getSelection();
  if (!view.state.selection.main.empty || !selection || selection.isCollapsed) return;
  const { anchorNode, anchorOffset, focusNode, focusOffset } = selection;
  if (!anchorNode || !focusNode || ![anchorNode, focusNode].every((node) => view.contentDOM.contains(node))) return;
  const [anchor, head] = [view.posAtDOM(anchorNode, anchorOffset), view.posAtDOM(focusNode, focusOffset)];
  view.dispatch({ selection: { anchor, head } });
}

/** Marks the word at the problem's position. Sass may name a position just past the end of a line or of the text. */
function diagnosticsOf(state: EditorState, problem: Problem | undefined): Diagnostic[] {
  if (!problem?.line) return [];
  const line = state.doc.line(Math.min(problem.line, state.doc.lines));
  const at = Math.max(line.from, Math.min(line.from + (problem.column ?? 1) - 1, line.to - 1));
  const to = Math.min(line.to, Math.max(at + 1, state.wordAt(at + 1)?.to ?? 0));
  return [{ from: at, to, severity: 'error', message: problem.message }];
}
