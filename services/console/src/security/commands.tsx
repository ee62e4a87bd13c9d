import { runCommands, type CommandsReply } from '#contracts';
import { useRef, useState, type ReactNode, type SubmitEvent } from 'react';
import { Link } from 'wouter';
import { to, useAddress } from '../api/address';
import { useWrite } from '../api/calls';
import { Area, valuesOf } from '../ui/forms';
import { Badge, Listing } from '../ui/layout';
import { Empty, Problem } from '../ui/states';
import { Table } from '../ui/table';
import { SecurityPage } from './realms';

const RUNS_KEPT = 10;
const COMMANDS_SHOWN = 100;

interface Run {
  readonly number: number;
  readonly dryRun: boolean;
  readonly reply: CommandsReply;
}

/** What was typed may hold a password, so it is never kept: the echo is the service's, with secrets masked. */
export function CommandsPage(): ReactNode {
  const [{ realm, deck }] = useAddress();
  const [runs, setRuns] = useState<readonly Run[]>([]);
  const area = useRef<HTMLTextAreaElement>(null);
  const running = useWrite(runCommands);
  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    const values = valuesOf(event);
    const dryRun = values.dryRun !== undefined;
    const onSuccess = (reply: CommandsReply): void => {
      setRuns((earlier) =>
        [{ number: (earlier[0]?.number ?? 0) + 1, dryRun, reply }, ...earlier].slice(0, RUNS_KEPT),
      );
      if (area.current && !dryRun && reply.code < 8) area.current.value = '';
      area.current?.focus();
    };
    if (!running.isPending) running.mutate({ realm, deck: values.deck ?? '', dryRun }, { onSuccess });
  };
  return (
    <SecurityPage forAnyone>
      <form className="stack" onSubmit={submit}>
        <Area
          ref={area}
          label="Commands"
          name="deck"
          rows={4}
          required
          defaultValue={deck}
          placeholder="LISTUSER ADMIN"
          hint="They run with your authority, and are logged. Ctrl+Enter runs them."
        />
        <div className="row">
          <button className="primary">Run</button>
          <button name="dryRun" value="yes">
            Show whose access would change
          </button>
        </div>
      </form>
      {running.error && <Problem error={running.error} />}
      <div role="log" aria-label="Results">
        {runs.length === 0 && <Empty>The results of your commands appear here, the latest first.</Empty>}
        {runs.map((run) => (
          <Result key={run.number} {...run} />
        ))}
      </div>
    </SecurityPage>
  );
}

function Result({ number, dryRun, reply: { commands, changes, complete } }: Run): ReactNode {
  const shown =
    commands.length > COMMANDS_SHOWN
      ? commands.filter(({ code }) => code > 0).slice(0, COMMANDS_SHOWN)
      : commands;
  return (
    <div className="card">
      {shown.length < commands.length && (
        <p>
          Of {commands.length} commands, these are the first {shown.length} that did not end with 0.
        </p>
      )}
      {shown.map(({ line, command, code, messages, record }, index) => (
        <div key={index}>
          <p className="links">
            <Badge tone={code === 0 ? 'good' : code < 8 ? 'warn' : 'bad'}>RC {code}</Badge>
            {dryRun && <Badge>not kept</Badge>}
            <code>{command}</code>
            {record !== undefined && <Link href={to.record(record)}>Audit record</Link>}
          </p>
          {messages.length > 0 && (
            <Listing label={`Messages of line ${line}, run ${number}`}>{messages.join('\n')}</Listing>
          )}
        </div>
      ))}
      {complete === false && <p>There were too many users and resources to compare them all.</p>}
      {changes && (
        <Table
          label={`Access changed, run ${number}`}
          rows={changes}
          empty="Nobody's access would change."
          columns={[
            ['User', ({ user }) => user],
            ['Resource', (each) => `${each.class} ${each.resource}`, 'mono'],
            ['Before', ({ before }) => before],
            [
              'After',
              ({ after, when, pending }) =>
                [after, when && `WHEN(${when})`, pending && 'after a REFRESH'].filter(Boolean).join(' '),
            ],
          ]}
        />
      )}
    </div>
  );
}
