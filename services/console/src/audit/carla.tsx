import { readCarla, runCarla, type CarlaPage as Output } from '#contracts';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useAddress } from '../api/address';
import { call } from '../api/calls';
import { AUDIT_TABS } from '../shell/navigation';
import { Area, valuesOf } from '../ui/forms';
import { Badge, Download, Listing, Page } from '../ui/layout';
import { Empty, Loading, Notice, Problem } from '../ui/states';

const EXAMPLE = `newlist type=smf title='Refused since yesterday'
  select desc=violation date>=today-1
  sortlist datetime user class resource(30) intent
newlist type=smf title='Records by user'
  summary user count(descending)
`;
const MAX_CHARACTERS = 2_000_000;
const LINES_SHOWN = 150;

async function run(program: string): Promise<Output & { readonly text: string }> {
  let page = await call(runCarla, { program });
  let text = '';
  for (;;) {
    text += page.output.map((each) => each.text).join('');
    if (page.next === undefined || text.length > MAX_CHARACTERS) return { ...page, text };
    page = await call(readCarla, { run: page.run, cursor: page.next });
  }
}

export function CarlaPage(): ReactNode {
  const [{ program = EXAMPLE }, setQuery] = useAddress();
  const running = useMutation({ mutationFn: run });
  const { text = '', messages = [], code, next } = running.data ?? {};
  const lines = text.replaceAll('\f', '\n').trimEnd().split('\n');
  return (
    <Page title="Audit trail" tabs={AUDIT_TABS}>
      <form
        className="stack"
        onSubmit={(event) => {
          const values = valuesOf(event);
          setQuery(values, 'replace');
          running.mutate(values.program ?? '');
        }}
      >
        <Area
          label="Program"
          name="program"
          rows={8}
          required
          defaultValue={program}
          hint="Ctrl+Enter runs it."
        />
        <div className="row">
          <button className="primary">Run</button>
          {text !== '' && <Download name="carla.txt" text={() => text} />}
          {code !== undefined && (
            <Badge tone={code === 0 ? 'good' : code < 8 ? 'warn' : 'bad'}>RC {code}</Badge>
          )}
        </div>
      </form>
      {running.isPending && <Loading what="Running" />}
      {running.error && <Problem error={running.error} />}
      {messages.map(({ id, severity, line, text: message }, index) => (
        <p
          key={index}
          className={severity === 0 ? 'quiet' : `notice ${severity < 8 ? 'warn' : 'bad'}`}
          role={severity === 0 ? undefined : 'alert'}
        >
          <code>{id}</code> {line !== undefined && `Line ${line}:`} {message}
        </p>
      ))}
      {lines.length > LINES_SHOWN && (
        <Notice tone="info">
          These are the first {LINES_SHOWN} lines.{' '}
          {next === undefined
            ? `The download has all ${lines.length}.`
            : 'The output is too long for a browser: use pacworks carla.'}
        </Notice>
      )}
      {text !== '' && <Listing label="Output">{lines.slice(0, LINES_SHOWN).join('\n')}</Listing>}
      {text === '' && code !== undefined && code < 8 && <Empty>The program printed nothing.</Empty>}
    </Page>
  );
}
