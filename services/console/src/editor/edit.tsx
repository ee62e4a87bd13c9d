import { deleteEntity, putEntity, type EntityDetail, type WriteReply } from '#contracts';
import { EditorState, Prec } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { useMutation } from '@tanstack/react-query';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { to } from '../api/address';
import { call, readAgain, refusedAs } from '../api/calls';
import { currentSession } from '../api/session';
import { DIFFERENCE } from '../repository/difference';
import type { EntityProps } from '../repository/entity';
import { Action, Field, valuesOf, type Values } from '../ui/forms';
import { count } from '../ui/layout';
import { DiagnosticList, Notice, Problem } from '../ui/states';
import { Table } from '../ui/table';
import { sourceEditing, type Checked } from './source';
import { templateOf } from './templates';
import { Code } from './view';

const CHANGE_KEY = 'pacworks.change';

/** A text, and the revision of the entity from which it was begun. */
interface Draft {
  readonly text: string;
  readonly revision: number;
}

function savedDraft(key: string): Draft | undefined {
  return (JSON.parse(sessionStorage.getItem(key) ?? 'null') as Draft | null) ?? undefined;
}

/** An unsaved text is kept in the tab, and so outlives a link followed, a reload, or a token that expires. */
export default function Edit({
  place,
  id,
  detail,
}: EntityProps & { readonly detail?: EntityDetail }): ReactNode {
  const { library, session } = place;
  const [, navigate] = useLocation();
  const draftKey = ['pacworks.draft', currentSession()?.user, library, session, id].join(' ');
  const stored: Draft = { text: detail?.source ?? templateOf(id), revision: detail?.revision ?? 0 };
  const [opened, setOpened] = useState(() => ({ ...(savedDraft(draftKey) ?? stored), times: 0 }));
  const [text, setText] = useState(opened.text);
  const [base, setBase] = useState(stored);
  const [revision, setRevision] = useState(opened.revision);
  const [checked, setChecked] = useState<Checked>();
  const [change, setChange] = useState(sessionStorage.getItem(CHANGE_KEY) ?? '');
  const frozen = /H$/i.test(session ?? '');
  const dirty = text !== base.text;
  const reopen = (): void => {
    setOpened({ ...stored, times: opened.times + 1 });
    setText(stored.text);
    setBase(stored);
    setRevision(stored.revision);
  };
  if (!dirty && stored.revision > Math.max(base.revision, revision)) reopen();

  useEffect(() => {
    if (dirty) sessionStorage.setItem(draftKey, JSON.stringify({ text, revision } satisfies Draft));
    else sessionStorage.removeItem(draftKey);
  }, [draftKey, dirty, text, revision]);

  const extensions = useMemo(() => {
    if (frozen) return EditorState.readOnly.of(true);
    const save = (): boolean => {
      document.forms.namedItem('save')?.requestSubmit();
      return true;
    };
    return [
      sourceEditing({ library, session }, id, setChecked),
      Prec.high(keymap.of([{ key: 'Mod-s', run: save }])),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (!docChanged) return;
        setText(state.doc.toString());
        setChecked(undefined);
      }),
    ];
  }, [library, session, id, frozen]);

  const under = { ...place, entity: id, change: change.trim() || undefined, baseRevision: revision };
  const saving = useMutation({
    mutationFn: async ({ preview }: Values) => {
      const reply = await call(putEntity, { ...under, source: text, dryRun: preview !== undefined });
      if (preview !== undefined) return reply;
      sessionStorage.removeItem(draftKey);
      setBase({ text, revision: reply.revision });
      setRevision(reply.revision);
      if (!detail) navigate(to.entity(place, id));
      return reply;
    },
    onSettled: () => void readAgain(),
  });
  const remove = async (): Promise<void> => {
    await call(deleteEntity, under);
    navigate(to.library(place));
  };

  return (
    <>
      {frozen ? (
        <Notice tone="info">A frozen session never changes. Its test session takes writes.</Notice>
      ) : (
        <div className="row">
          <form name="save" className="row" onSubmit={(event) => saving.mutate(valuesOf(event))}>
            <Field
              label="Under change"
              value={change}
              size={8}
              pattern="\d{1,6}"
              inputMode="numeric"
              onChange={({ target }) => {
                setChange(target.value);
                sessionStorage.setItem(CHANGE_KEY, target.value);
              }}
            />
            <button className="primary" disabled={saving.isPending}>
              Save in {library}
            </button>
            <button name="preview" value="yes" disabled={saving.isPending}>
              Show the difference
            </button>
          </form>
          {dirty && <button onClick={reopen}>Discard my edits</button>}
          {detail && (
            <Action label="Delete" title={`Delete ${id}`} tone="danger" run={remove}>
              <p>
                This deletes the lines that {library} has of it. What it inherits stays, and so does the
                history.
              </p>
            </Action>
          )}
          <span className="quiet">Ctrl+Space completes · F8 finds the next mistake · Ctrl+S saves</span>
        </div>
      )}
      {saving.error && <Problem error={saving.error} />}
      {refusedAs(saving.error, 'changed-since') && detail && (
        <Notice tone="info">
          <Link href={to.entity(place, id, 'history')}>The history</Link> shows what changed; your text is
          kept.{' '}
          <button onClick={() => setRevision(stored.revision)} disabled={revision === stored.revision}>
            I have merged revision {stored.revision}
          </button>
        </Notice>
      )}
      {saving.data && <Outcome reply={saving.data} />}
      <Code key={opened.times} label={`Source of ${id}`} text={opened.text} extensions={extensions} />
      {!frozen && <Verdict checked={checked} />}
    </>
  );
}

function Outcome({ reply }: { readonly reply: WriteReply }): ReactNode {
  const { changes, revision, created, updated, deleted, record, diagnostics } = reply;
  if (changes)
    return (
      <Table label="Difference" rows={changes} columns={DIFFERENCE} empty="Saving would change nothing." />
    );
  return (
    <Notice tone="good">
      Saved as revision {revision}: {count(created, 'line')} created, {updated} updated, {deleted} deleted.{' '}
      {record !== undefined && <Link href={to.record(record)}>Audit record</Link>}
      <DiagnosticList list={diagnostics} />
    </Notice>
  );
}

function Verdict({ checked }: { readonly checked: Checked | undefined }): ReactNode {
  if (checked instanceof Error) return <Problem error={checked} />;
  return (
    <div role="status" aria-label="Diagnostics" className="verdict">
      {checked?.length ? (
        <DiagnosticList list={checked} />
      ) : (
        <span className="quiet">{checked ? 'No mistake found.' : 'Checking…'}</span>
      )}
    </div>
  );
}
