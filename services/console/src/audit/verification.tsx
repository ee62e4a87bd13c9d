import { LOG_STREAMS, logKey, type LogStream } from '#contracts';
import { bytesToHex } from '@noble/hashes/utils.js';
import { useMutation, useQuery } from '@tanstack/react-query';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { useRead } from '../api/calls';
import { AUDIT_TABS } from '../shell/navigation';
import { Action, Area } from '../ui/forms';
import { count, Download, Facts, Page, Section } from '../ui/layout';
import { Loaded, Loading, Notice } from '../ui/states';
import { Unproved } from './record';
import { rehash, trustedKey, trustKey, witness, type Witnessed } from './witness';

export function VerificationPage(): ReactNode {
  const [, setTrusted] = useState<string>();
  return (
    <Page title="Audit trail" tabs={AUDIT_TABS}>
      <Loaded query={useRead(logKey, {})}>
        {({ key: offered }) => {
          const key = trustedKey() ?? offered;
          const trust = (other: string): Promise<void> => {
            trustKey(other);
            return Promise.resolve(setTrusted(other));
          };
          return (
            <>
              <Section
                title="The key"
                actions={
                  <Action label="Trust another key" run={(values) => trust(values.key ?? '')}>
                    <Area
                      label="Key"
                      name="key"
                      rows={2}
                      required
                      hint="As pacworks log key printed it when you first kept it."
                    />
                  </Action>
                }
              >
                <p className="mono wrapped">{key}</p>
                {key !== offered && (
                  <p className="notice bad wrapped" role="alert">
                    The service now offers another key, {offered}. Find out why before you trust it.
                  </p>
                )}
                <p className="quiet">
                  This browser keeps the first key that it saw and the last checkpoint of each log, and checks
                  every proof itself. The page comes from the same server, though: for a check that owes it
                  nothing, run <code>pacworks log verify</code> on an unload.
                </p>
              </Section>
              {LOG_STREAMS.map((stream) => (
                <Stream key={stream + key} stream={stream} />
              ))}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

function Stream({ stream }: { readonly stream: LogStream }): ReactNode {
  const { data: head, error } = useQuery({
    queryKey: ['witness', stream],
    queryFn: () => witness(stream),
    gcTime: 0,
  });
  const [compared, setCompared] = useState<number>();
  return (
    <Section
      title={`The ${stream} log`}
      actions={
        head && (
          <>
            <Download name={`${stream}.note`} text={() => head.note} children="Keep the checkpoint" />
            <Action
              label="Check a kept one"
              run={async ({ note = '' }) =>
                setCompared((await witness(stream, `${note.replaceAll('\r', '').trim()}\n`)).earlier)
              }
            >
              <Area label="Checkpoint" name="note" rows={6} required />
            </Action>
          </>
        )
      }
    >
      {error && <Unproved error={error} />}
      {!head && !error && <Loading what="Checking" />}
      {head && !error && (
        <>
          <Notice tone="good">
            <strong>The checkpoint is signed by that key.</strong>{' '}
            {head.earlier === undefined
              ? 'It is the first that this browser has seen.'
              : `It extends the ${count(head.earlier, 'record')} that this browser saw before.`}
            {compared !== undefined && ` It also extends your checkpoint of ${count(compared, 'record')}.`}
          </Notice>
          <Facts
            facts={[
              ['Records', head.size.toLocaleString('en')],
              ['Root', <code>{bytesToHex(head.root)}</code>],
            ]}
          />
          <Rehash stream={stream} head={head} />
        </>
      )}
    </Section>
  );
}

function Rehash({ stream, head }: { readonly stream: LogStream; readonly head: Witnessed }): ReactNode {
  const [done, setDone] = useState(0);
  const wanted = useRef(true);
  useEffect(() => {
    wanted.current = true;
    return () => void (wanted.current = false);
  }, []);
  const hashing = useMutation({
    mutationFn: (against: Witnessed) =>
      rehash(stream, against, (size) => {
        setDone(size);
        return wanted.current;
      }),
  });
  if (hashing.isPending)
    return <progress aria-label={`Hashing the ${stream} log`} value={done} max={hashing.variables.size} />;
  return (
    <>
      {hashing.error && <Unproved error={hashing.error} />}
      {hashing.data !== undefined && (
        <Notice tone={hashing.data === 0 ? 'good' : 'warn'}>
          All {count(done, 'record')} hash to the signed root.
          {hashing.data > 0 &&
            ` The first ${hashing.data} are only hashes: pacworks log verify checks that retention removed them.`}
        </Notice>
      )}
      <button onClick={() => hashing.mutate(head)}>Hash every record of {stream} here</button>
    </>
  );
}
