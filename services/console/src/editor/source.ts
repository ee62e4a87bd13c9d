// What makes CodeMirror an editor of the source format.
import { checkEntity, listEntities, type DiagnosticMessage } from '#contracts';
import { sourceSchema } from '#model';
import {
  autocompletion,
  closeBrackets,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { bracketMatching } from '@codemirror/language';
import { linter, lintGutter, lintKeymap, type Diagnostic } from '@codemirror/lint';
import type { Extension, Text } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import type { Place } from '../api/address';
import { call, refusedAs } from '../api/calls';
import { positionAt } from './position';
import { suggestionsAt, typeNamedAt } from './suggestions';

const SCHEMA = sourceSchema();
const QUIET_MS = 400;
const CODES_OFFERED = 50;

/** The mistakes in the text as it stands, or why they are not known. */
export type Checked = readonly DiagnosticMessage[] | Error;

export function sourceEditing(place: Place, id: string, onChecked: (checked: Checked) => void): Extension {
  let refused: Error | undefined;
  const check = async (doc: Text): Promise<Checked> =>
    // Someone who may not write here is refused, and recorded as refused, only once.
    refused ??
    call(checkEntity, { ...place, entity: id, source: doc.toString() }, true).then(
      ({ diagnostics }) => diagnostics,
      (error: unknown) => {
        if (refusedAs(error, 'forbidden')) refused = error;
        return error as Error;
      },
    );
  const lint = linter(
    async (view) => {
      const { doc } = view.state;
      const checked = await check(doc);
      if (view.state.doc === doc) onChecked(checked);
      return checked instanceof Error ? [] : checked.flatMap((each) => placed(each, doc));
    },
    { delay: QUIET_MS },
  );
  return [
    [yaml(), history(), bracketMatching(), closeBrackets(), lint, lintGutter(), typingOver],
    autocompletion({ override: [(context) => complete(place, context)], icons: false }),
    keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
  ];
}

/** Left to itself, Chromium types over a selection by way of an inline style, which the page's policy refuses. */
const typingOver = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

/** A mistake in another entity has no place in this text. The list below the editor has it. */
function placed({ severity, message, line, column = 1 }: DiagnosticMessage, doc: Text): Diagnostic[] {
  if (line === undefined) return [];
  const { from, to, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  const start = Math.min(from + column - 1, to);
  const length = /^[^,}]*/.exec(text.slice(column - 1))?.[0].trimEnd().length ?? 0;
  return [{ severity, message, from: start, to: start + length }];
}

async function complete(place: Place, context: CompletionContext): Promise<CompletionResult | null> {
  const position = positionAt(context.state.sliceDoc(0, context.pos));
  if (!position || (position.typed === '' && !context.explicit)) return null;
  const from = context.pos - position.typed.length;
  const type = typeNamedAt(position);
  if (type === undefined) {
    const ending = position.expects === 'key' ? ': ' : '';
    const options = suggestionsAt(SCHEMA, position).map(({ word, about }) => ({
      label: word,
      apply: word + ending,
      detail: about,
    }));
    return { from, options, validFor: /^[\w-]*$/ };
  }
  const request = { ...place, type, code: `${position.typed}*`, limit: CODES_OFFERED };
  const { entities } = await call(listEntities, request, true).catch(() => ({ entities: [] }));
  return { from, options: entities.map(({ code, name }) => ({ label: code, detail: name })) };
}
