import { getBlame, getEntity, type BlamedLine } from '#contracts';
import { standardKeymap } from '@codemirror/commands';
import { EditorState } from '@codemirror/state';
import { Decoration, EditorView, keymap } from '@codemirror/view';
import { useCallback, useEffect, useMemo, useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { oneOf, to, useAddress, withQuery, type Place } from '../api/address';
import { useRead } from '../api/calls';
import { ProvedRecord } from '../audit/record';
import { Code } from '../editor/view';
import { Content } from '../repository/difference';
import type { EntityProps } from '../repository/entity';
import { ChangeLink, EntityLink, lineName, Owner } from '../repository/names';
import { Choice } from '../ui/forms';
import { count, Download, Facts, Time } from '../ui/layout';
import { useSettled } from '../ui/settled';
import { Empty, Loaded } from '../ui/states';
import { STYLES } from './artefacts';
import { cobol } from './language';

/** COBOL as it would be generated now, in which each line leads to what caused it. */
export default function Cobol({ place, id }: EntityProps): ReactNode {
  const [query, setQuery] = useAddress();
  const style = oneOf(query.style, STYLES) ?? 'classic';
  const blame = useRead(getBlame, { ...place, code: id, style });
  const text = useMemo(() => blame.data?.lines.map((line) => line.text).join('\n') ?? '', [blame.data]);
  return (
    <>
      <div className="row">
        <Choice
          label="Style"
          options={STYLES}
          value={style}
          onChange={({ target }) => setQuery({ style: target.value, line: undefined })}
        />
        {blame.data && (
          <>
            <Download
              name={`${id.slice(2)}.${id.startsWith('D') ? 'cpy' : 'cbl'}`}
              text={() => `${text}\n`}
            />
            <span className="quiet">{count(blame.data.lines.length, 'line')}</span>
          </>
        )}
      </div>
      <Loaded query={blame}>
        {({ lines }) =>
          lines.length === 0 ? (
            <Empty>{id} gives no COBOL of its own.</Empty>
          ) : (
            <Annotated key={style} {...{ place, id, lines, text }} first={Number(query.line)} />
          )
        }
      </Loaded>
    </>
  );
}

interface AnnotatedProps extends EntityProps {
  readonly lines: readonly BlamedLine[];
  readonly text: string;
  /** The line that the address names, if it is a number. */
  readonly first: number;
}

const SAME_CAUSE = Decoration.line({ class: 'same-cause' });

function causeOf(line: BlamedLine | undefined): string {
  return [line?.entity, line?.kind, line?.key, line?.automatic].join();
}

function Annotated({ place, id, lines, text, first }: AnnotatedProps): ReactNode {
  const [start] = useState(lines[first - 1]?.line);
  const [number, setNumber] = useState(start);
  const settled = useSettled(number, 120);
  const chosen = settled === undefined ? undefined : lines[settled - 1];

  useEffect(() => {
    const query = Object.fromEntries(new URLSearchParams(location.search));
    history.replaceState(null, '', withQuery(location.pathname, { ...query, line: settled }));
  }, [settled]);
  const extensions = useMemo(() => {
    const lineAt = ({ doc, selection }: EditorState): number => doc.lineAt(selection.main.head).number;
    return [
      [cobol, EditorState.readOnly.of(true), keymap.of(standardKeymap)],
      EditorView.updateListener.of(({ selectionSet, state }) => selectionSet && setNumber(lineAt(state))),
      EditorView.decorations.compute(['selection'], (state) => {
        const cause = causeOf(lines[lineAt(state) - 1]);
        const same = state.selection.main.head === 0 ? [] : lines.filter((line) => causeOf(line) === cause);
        return Decoration.set(same.map(({ line }) => SAME_CAUSE.range(state.doc.line(line).from)));
      }),
    ];
  }, [lines]);
  const goToStart = useCallback(
    (view: EditorView) => {
      if (start === undefined || start > view.state.doc.lines) return;
      const anchor = view.state.doc.line(start).from;
      view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
    },
    [start],
  );

  return (
    <div className="blame">
      <Code label={`COBOL of ${id}`} text={text} extensions={extensions} onView={goToStart} />
      <aside aria-label="Where the line comes from" tabIndex={0}>
        {chosen ? (
          <Cause place={place} line={chosen} />
        ) : (
          <Empty>
            Click a line, or move to it with the arrow keys, to see who wrote it and under which change.
          </Empty>
        )}
      </aside>
    </div>
  );
}

function Cause({ place, line }: { readonly place: Place; readonly line: BlamedLine }): ReactNode {
  const { entity, kind, key, automatic, library, revision, time, user, change, product, record } = line;
  const definition = useRead(getEntity, { ...place, entity }, { keepMs: 60_000 });
  return (
    <>
      <h2>Line {line.line}</h2>
      <Facts
        facts={[
          [
            'Comes from',
            <>
              <EntityLink place={place} id={entity} /> {lineName(line)}
            </>,
          ],
          ['Generated as', automatic],
          ['Library', <Owner library={library} seenFrom={place.library} />],
          ['Author', user],
          ['Written', <Time at={time} />],
          ['Revision', <Link href={to.entity(place, entity, 'history')}>{revision}</Link>],
          ['Change', change === undefined ? 'none' : <ChangeLink change={change} product={product} />],
        ]}
      />
      <h3>Definition</h3>
      <Loaded query={definition}>
        {({ lines }) => {
          const own = lines.find(
            (each) => `${each.type}:${each.entity}` === entity && each.kind === kind && each.key === key,
          );
          return own && Object.keys(own.content).length > 0 ? (
            <Content content={own.content} />
          ) : (
            'It has no keys.'
          );
        }}
      </Loaded>
      <h3>Audit record</h3>
      <ProvedRecord stream="events" id={record} expected={{ user, change, revision }} />
    </>
  );
}
