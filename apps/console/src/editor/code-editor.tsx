import { setDiagnostics } from '@codemirror/lint';
import { EditorView } from '@codemirror/view';
import {
  useEffect,
  useEffectEvent,
  useImperativeHandle,
  useRef,
  type ReactNode,
  type Ref,
} from 'react';
import { diagnosticsOf, editorExtensions } from './extensions.ts';
import type { Verdict } from './use-verdict.ts';

export interface EditorHandle {
  /** Puts the cursor on the verdict's problem with this index. */
  reveal: (index: number) => void;
}

interface CodeEditorProps {
  ref: Ref<EditorHandle>;
  text: string;
  verdict: Verdict | undefined;
  onChange: (text: string) => void;
}

export default function CodeEditor({ ref, text, verdict, onChange }: CodeEditorProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const report = useEffectEvent(onChange);
  const currentText = useEffectEvent(() => text);

  useEffect(() => {
    const listener = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) report(state.doc.toString());
    });
    const extensions = [editorExtensions(), listener];
    view.current = new EditorView({
      doc: currentText(),
      extensions,
      parent: parent.current ?? undefined,
    });
    return () => view.current?.destroy();
  }, []);

  useEffect(() => {
    const editor = view.current;
    if (!editor) return;
    const { doc } = editor.state;
    // As an edit, so that it can be undone.
    if (doc.toString() !== text)
      editor.dispatch({ changes: { from: 0, to: doc.length, insert: text } });
    if (verdict?.text === text)
      editor.dispatch(setDiagnostics(editor.state, diagnosticsOf(verdict)));
  }, [text, verdict]);

  useImperativeHandle(ref, () => ({
    reveal: (index) => {
      const place = verdict?.text === text ? diagnosticsOf(verdict)[index] : undefined;
      if (place)
        view.current?.dispatch({ selection: { anchor: place.from }, scrollIntoView: true });
      view.current?.focus();
    },
  }));

  return <div ref={parent} className="code-editor" />;
}
