import { syntaxHighlighting } from '@codemirror/language';
import { highlightSelectionMatches, search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension } from '@codemirror/state';
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { useEffect, useRef, type ReactNode } from 'react';

interface CodeProps {
  readonly label: string;
  readonly text: string;
  /** The view is made anew when this or the text changes. */
  readonly extensions: Extension;
  readonly onView?: (view: EditorView) => void;
}

/** CodeMirror, which keeps only the lines in sight in the page. The colours are the style sheet's. */
export function Code({ label, text, extensions, onView }: CodeProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const common = [
      EditorView.cspNonce.of(document.querySelector<HTMLElement>('meta[name=style-nonce]')?.nonce ?? ''),
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
      [
        lineNumbers(),
        highlightActiveLine(),
        highlightActiveLineGutter(),
        syntaxHighlighting(classHighlighter),
      ],
      [search({ top: true }), highlightSelectionMatches(), keymap.of(searchKeymap)],
    ];
    const view = new EditorView({
      parent: parent.current ?? undefined,
      state: EditorState.create({ doc: text, extensions: [extensions, common] }),
    });
    onView?.(view);
    return () => view.destroy();
  }, [label, text, extensions, onView]);
  return <div className="code" ref={parent} />;
}
