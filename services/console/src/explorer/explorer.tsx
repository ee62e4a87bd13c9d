import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { to, useAddress, withQuery } from '../api/address';
import { currentSession } from '../api/session';
import { Area, Choice, Field, Filters, valuesOf } from '../ui/forms';
import { Badge, Listing, Page, Section, type Tone } from '../ui/layout';
import { Loaded, Problem } from '../ui/states';
import { Table } from '../ui/table';
import {
  curlOf,
  Description,
  jsonSchemaOf,
  requestOf,
  type HttpRequest,
  type Member,
  type Operation,
} from './description';

const TONES: Readonly<Record<string, Tone>> = { GET: 'info', POST: 'good', PUT: 'warn', DELETE: 'bad' };
const CHARACTERS_SHOWN = 20_000;
const BODY = 'request body';

async function readDescription(): Promise<Description> {
  const response = await fetch('/openapi.json');
  return new Description((await response.json()) as ConstructorParameters<typeof Description>[0]);
}

export function ExplorerPage(): ReactNode {
  const [{ operation: id }] = useAddress();
  const query = useQuery({ queryKey: ['openapi'], queryFn: readDescription, staleTime: Infinity });
  const operation = query.data?.operations.find(({ operationId }) => operationId === id);
  return (
    <Page
      title={operation ? `${operation.method} ${operation.path}` : 'HTTP API'}
      above={operation && <Link href="/api">API</Link>}
      subtitle={
        operation
          ? (operation.description ?? operation.summary)
          : 'Everything that the console and the command do, other systems can do.'
      }
      actions={
        <span className="links">
          <a href="/openapi.json">openapi.json</a>
          <a href="/asyncapi.json">asyncapi.json</a>
        </span>
      }
    >
      <Loaded query={query}>
        {(description) =>
          operation ? (
            <Trial key={id} {...{ description, operation }} />
          ) : (
            <Operations all={description.operations} />
          )
        }
      </Loaded>
    </Page>
  );
}

function Operations({ all }: { readonly all: readonly Operation[] }): ReactNode {
  const [{ tag, text = '' }] = useAddress();
  const tags = [...new Set(all.flatMap((each) => each.tags ?? []))];
  const matching = all.filter(
    ({ tags: own = [], path, summary = '' }) =>
      (tag === undefined || own.includes(tag)) &&
      `${path} ${summary}`.toLowerCase().includes(text.toLowerCase()),
  );
  return (
    <>
      <Filters>
        {() => (
          <>
            <Choice label="Service" name="tag" options={[['', 'Any'], ...tags]} />
            <Field label="Path or summary holds" name="text" wide />
          </>
        )}
      </Filters>
      <Table
        key={`${tag ?? ''} ${text}`}
        label="Operations"
        rows={matching}
        empty="No operation matches."
        columns={[
          ['Method', ({ method }) => <Badge tone={TONES[method]}>{method}</Badge>],
          [
            'Path',
            ({ path, operationId }) => (
              <Link href={withQuery('/api', { operation: operationId })}>{path}</Link>
            ),
            'mono',
          ],
          ['Does', ({ summary }) => summary],
        ]}
      />
    </>
  );
}

async function send({
  method,
  target,
  headers,
  body,
}: HttpRequest): Promise<{ response: Response; text: string }> {
  const authorization = `Bearer ${currentSession()?.token ?? ''}`;
  const response = await fetch(target, { method, body, headers: { ...headers, authorization } });
  if (response.headers.get('content-type')?.includes('json'))
    return { response, text: JSON.stringify(await response.json(), null, 2) };
  await response.body?.cancel();
  return { response, text: 'The answer is a stream. Use the command above to follow it.' };
}

function Trial({
  description,
  operation,
}: {
  readonly description: Description;
  readonly operation: Operation;
}): ReactNode {
  const { parameters = [], requestBody, responses } = operation;
  const body = jsonSchemaOf(requestBody);
  const [, success] = Object.entries(responses).find(([status]) => status.startsWith('2')) ?? [];
  const sending = useMutation({ mutationFn: send });
  const { response, text = '' } = sending.data ?? {};
  const trace = response?.headers.get('trace-id');
  return (
    <>
      <form
        className="stack"
        onSubmit={(event) => {
          const values = valuesOf(event);
          sending.mutate(requestOf(operation, values, body && (values[BODY] ?? '{}')));
        }}
      >
        <div className="grid">
          {parameters.map(({ name, required, description: hint, schema = {} }) => {
            const { enum: words, type, description: about } = description.resolve(schema);
            const field = {
              name,
              label: required ? `${name} (required)` : name,
              hint: hint ?? about,
              required,
            };
            const options = words ?? (type === 'boolean' ? ['true', 'false'] : undefined);
            return options ? (
              <Choice key={name} {...field} options={['', ...options]} />
            ) : (
              <Field key={name} {...field} />
            );
          })}
        </div>
        {body && (
          <Area
            label="Body"
            name={BODY}
            rows={6}
            defaultValue={JSON.stringify(description.outline(body), null, 2)}
          />
        )}
        <div className="row">
          <button className="primary" disabled={sending.isPending}>
            Send as {currentSession()?.user}
          </button>
          {operation.method !== 'GET' && <span className="quiet">This is the real system.</span>}
        </div>
      </form>
      {sending.error && <Problem error={sending.error} />}
      {sending.variables && <Listing label="The same with curl">{curlOf(sending.variables)}</Listing>}
      {response && (
        <Section title="Answer">
          <p className="links" role="status">
            <Badge tone={response.ok ? 'good' : 'bad'}>{response.status}</Badge>
            {trace && <Link href={to.trace(trace)}>Trace</Link>}
            {text.length > CHARACTERS_SHOWN && <span>Only its start is shown.</span>}
          </p>
          <Listing label="Answer">{text.slice(0, CHARACTERS_SHOWN)}</Listing>
        </Section>
      )}
      {body && <Members title="Members of the body" members={description.members(body)} />}
      <Members title="Members of the answer" members={description.members(jsonSchemaOf(success))} />
    </>
  );
}

function Members({
  title,
  members,
}: {
  readonly title: string;
  readonly members: readonly Member[];
}): ReactNode {
  return (
    <Section title={title}>
      <Table
        label={title}
        rows={members}
        empty="It has none."
        columns={[
          ['Member', ({ name }) => name, 'mono tight'],
          ['Type', ({ type }) => type, 'mono'],
          ['Presence', ({ required }) => (required ? 'always' : 'optional')],
          ['Meaning', ({ description }) => description],
        ]}
      />
    </Section>
  );
}
