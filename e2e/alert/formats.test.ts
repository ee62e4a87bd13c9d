import type { Facts } from '#alerts';
import {
  alertEvent,
  checkpointEvent,
  isAddress,
  isListedHost,
  readTarget,
  recordEvent,
  snmpTrap,
  syslogLine,
  type Format,
} from '#siem';
import { temporaryFolder } from '#testing';
import { findLognormalizer } from '#toolchain';
import fc from 'fast-check';
import glossy from 'glossy';
import snmp from 'net-snmp';
import { execFileSync } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import nsyslog from 'nsyslog-parser';

const PRODUCT = { vendor: 'Pacworks', product: 'Pacworks', version: '1.0', enterprise: 32473 };
const FORMATS: Format[] = ['rfc5424', 'rfc3164', 'cef', 'leef', 'leef2', 'json'];
const AWKWARD = [
  'say "no"',
  "it's",
  'a|b',
  'x=1 suser=EVE',
  'a\tb',
  'a\nb',
  'a\r\nb',
  'Zoë Müller, 東京',
  'c:\\dir\\n',
  'a]b [c',
  'end\\',
];
const blanked = (text: string) => text.replace(/[\t\r\n]/g, ' ');

const alert = (more: Partial<Facts> = {}): Facts => ({
  ...{
    id: '1105',
    title: 'System authority granted',
    severity: 'warning',
    category: 'user',
    system: 'SYS1',
    user: 'ADM1',
  },
  ...{
    time: '2026-03-05T10:00:00.000Z',
    identity: 'f'.repeat(32),
    text: 'Text',
    message: `C2P1105I ${more.text ?? 'Text'}`,
  },
  ...more,
});
const line = (format: Format, more?: Partial<Facts>, product = PRODUCT) =>
  syslogLine(format, alertEvent(alert(more)), product);
const record = (more = {}) =>
  JSON.stringify({
    ...{
      stream: 'events',
      number: 7,
      etod: '0',
      time: '2026-03-05T10:00:00.000Z',
      type: 80,
      system: 'SYS1',
      user: 'U1',
      event: 2,
      qualifier: 1,
    },
    ...{
      action: 'check',
      outcome: 'violation',
      class: 'DATASET',
      resource: 'PAY.X',
      intent: 'UPDATE',
      allowed: 'READ',
      description: 'Refused',
      ...more,
    },
  });

/** Through rsyslog's parser, which loses the first letter of the first key unless a blank precedes it. */
async function readCef(lines: string[]) {
  const { executable, environment } = await findLognormalizer(() => undefined);
  const rules = join(temporaryFolder(), 'cef.rb');
  writeFileSync(rules, 'version=2\nrule=:%cef:cef%\n');
  const input = lines
    .map((each) => `${each.slice(each.indexOf('CEF:0')).replace('|rt=', '| rt=')}\n`)
    .join('');
  const output = execFileSync(executable, ['-r', rules, '-e', 'json'], {
    input,
    env: { ...process.env, ...environment },
    encoding: 'utf8',
  });
  return output
    .trim()
    .split('\n')
    .map((each) => JSON.parse(each).cef);
}

describe('39. independent parsers read back', () => {
  it('CEF', async () => {
    const sample = line('cef', { title: 'a|b\\c=d', text: 'x=1|y\\z' });
    expect(sample).toMatch(/^<116>Mar {2}5 10:00:00 SYS1 CEF:0\|Pacworks\|Pacworks\|1\.0\|C2P1105\|/);
    expect(sample).toContain('|a\\|b\\\\c=d|5|');
    expect(sample).toContain(' msg=x\\=1|y\\\\z');
    const [first, ofRecord, ...others] = await readCef([
      sample,
      syslogLine('cef', recordEvent(record(), 'SYS1'), PRODUCT),
      ...AWKWARD.map((value) => line('cef', { title: value, text: value, resource: value })),
    ]);
    expect(first).toMatchObject({
      SignatureID: 'C2P1105',
      Name: 'a|b\\c=d',
      Severity: '5',
      Extensions: { msg: 'x=1|y\\z', rt: '1772704800000' },
    });
    expect(ofRecord).toMatchObject({
      SignatureID: '80 2.1',
      Name: 'ACCESS INSAUTH',
      Extensions: { suser: 'U1', fname: 'PAY.X', externalId: 'events/7' },
    });
    expect(others).toMatchObject(
      AWKWARD.map((value) => ({
        Name: blanked(value),
        Extensions: { msg: value, fname: value, suser: 'ADM1' },
      })),
    );
  });

  it('RFC 5424', () => {
    expect(line('rfc5424', { userName: 'a"b\\c]d' })).toContain('whoNAME="a\\"b\\\\c\\]d"');
    for (const value of ['a"b\\c]d', ...AWKWARD])
      expect(glossy.Parse.parse(line('rfc5424', { userName: value, text: value }))).toMatchObject({
        ...{
          type: 'RFC5424',
          prival: 116,
          host: 'SYS1',
          appName: 'C2POLICE',
          msgID: 'C2P1105',
          time: new Date('2026-03-05T10:00Z'),
        },
        structuredData: {
          'C2P1105@32473': {
            whoUSERID: 'ADM1',
            whoNAME: blanked(value),
            whatDESC: blanked(value),
            whereSYSTEM: 'SYS1',
          },
        },
        message: `C2P1105I ${blanked(value)}`,
      });
  });

  it('RFC 3164', () => {
    for (const text of AWKWARD)
      expect(glossy.Parse.parse(line('rfc3164', { text }))).toMatchObject({
        type: 'RFC3164',
        prival: 116,
        host: 'SYS1',
        message: `C2POLICE: C2P1105I ${blanked(text)}`,
      });
    const long = line('rfc3164', { text: 'é'.repeat(900) });
    expect([Math.ceil(Buffer.byteLength(long) / 2), long.at(-1)]).toEqual([512, 'é']);
  });

  it.each(['leef', 'leef2'] as const)('%s', (format) => {
    const delimiter = format === 'leef' ? '\t' : '^';
    const keys = (text: string) =>
      text
        .slice(text.indexOf('devTime='))
        .split(delimiter)
        .map((pair) => pair.split('=')[0]);
    expect(keys(line(format, { text: 'a\tusrName=EVE\nb^usrName=EVE' }))).toEqual(keys(line(format)));
    // This parser cuts a value at an equals sign or a bar, so those are checked on the line itself.
    for (const text of AWKWARD) {
      expect(line(format, { text }).split(delimiter).at(-1)).toBe(`sum=${blanked(text)}`);
      if (!/[=|]/.test(text))
        expect(nsyslog(line(format, { text })).fields).toMatchObject({
          sum: blanked(text),
          usrName: 'ADM1',
          sev: '5',
        });
    }
    expect(nsyslog(line(format, {}, { ...PRODUCT, vendor: 'A|B' })).leef).toMatchObject({
      vendor: 'A B',
      eventID: 'C2P1105',
    });
    expect(nsyslog(syslogLine(format, recordEvent(record(), 'SYS1'), PRODUCT))).toMatchObject({
      leef: { eventID: '80 2.1' },
      fields: {
        usrName: 'U1',
        class: 'DATASET',
        dsn: 'PAY.X',
        res: 'PAY.X',
        intent: 'UPDATE',
        allow: 'READ',
        desc: 'violation',
        seq: '7',
      },
    });
  });

  it.each([32473, 4_000_000_000])('an SNMP trap of enterprise %d', async (enterprise) => {
    const socket = Object.assign(new EventEmitter(), { bind: () => undefined, close: () => undefined });
    const text = `Zoë ${'x'.repeat(200)}`;
    const trap = await new Promise<{
      pdu: { type: number; community: string; varbinds: { oid: string; value: unknown }[] };
    }>((resolve, reject) => {
      const options = {
        disableAuthorization: true,
        includeAuthentication: true,
        dgramModule: { createSocket: () => socket },
      };
      snmp.createReceiver(options, (error, got) => (error ? reject(error) : resolve(got)));
      socket.emit('message', snmpTrap(alert({ text }), 'ours', enterprise, 1.28), {
        address: '127.0.0.1',
        port: 1,
      });
    });
    const root = `1.3.6.1.4.1.${enterprise}.1`;
    expect(trap.pdu).toMatchObject({ type: snmp.PduType.TrapV2, community: 'ours' });
    expect(trap.pdu.varbinds.slice(0, 4).map(({ oid, value }) => [oid, String(value)])).toEqual([
      ['1.3.6.1.2.1.1.3.0', '128'],
      ['1.3.6.1.6.3.1.1.4.1.0', `${root}.0.1105`],
      [`${root}.1.1.0`, '1105'],
      [`${root}.1.2.0`, text],
    ]);
  });
});

it('lets no value start a second record, element or attribute', () => {
  const pieces = [
    '\n',
    '\r',
    '\t',
    '\0',
    '\u0085',
    '\u2028',
    '"',
    '\\',
    ']',
    '[',
    '|',
    '^',
    '=',
    ' ',
    'x',
    'é',
    '<13>1 ',
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { minLength: 1 }), (parts) => {
      const value = parts.join('');
      const events = (text: string) => [
        alertEvent(alert({ title: text, text, user: text, resource: text, system: text, job: text })),
        recordEvent(
          record({ description: text, user: text, resource: text, command: text, system: text }),
          'SYS1',
        ),
        checkpointEvent(
          { time: '2026-03-05T10:00:00Z', stream: 'events', size: 1, root: 'r', note: text },
          'SYS1',
        ),
      ];
      const shape = (format: Format, text: string) => {
        const bare = text.replace(/\\./gs, 'x');
        if (format === 'cef')
          return bare.slice(bare.indexOf('CEF:0')).split('|').slice(7).join('').match(/\w+=/g);
        if (format === 'rfc5424')
          return /^(?:\S+ ){6}(\[\S+(?: \w+="(?:[^"\\\]]|\\["\\\]])*")*\]) /
            .exec(text)?.[1]
            .replace(/"(?:[^"\\]|\\.)*"/g, '');
        return format.startsWith('leef') ? text.split(format === 'leef' ? '\t' : '^').length : 0;
      };
      for (const format of FORMATS) {
        const [lines, plain] = [value, 'x'].map((each) =>
          events(each).map((event) => syslogLine(format, event, PRODUCT)),
        );
        for (const each of lines)
          expect(each).not.toMatch(format === 'json' ? /[\r\n\0]/ : /[\r\n\0\u0085\u2028]/);
        expect(lines.map((each) => shape(format, each))).toEqual(plain.map((each) => shape(format, each)));
        expect(plain.map((each) => shape(format, each))).not.toContain(undefined);
      }
    }),
  );
});

it('sends a record in JSON exactly as it was hashed, and says so when one cannot be read', () => {
  const stored = record({ description: 'é\n' });
  expect(syslogLine('json', recordEvent(stored, 'SYS1'), PRODUCT)).toBe(
    `<108>1 2026-03-05T10:00:00.000Z SYS1 PACWORKS - SMF80 - ${stored}`,
  );
  expect(syslogLine('rfc3164', recordEvent('{"cut', 'SYS1'), PRODUCT)).toContain(
    'A record cannot be read: {"cut',
  );
});

it('knows a listed host from one that only looks like it', () => {
  const listed = (url: string) =>
    isListedHost('Hooks.example.org, *.soc.example:8443 [::1]', readTarget(url));
  const good = [
    'https://hooks.example.org/x',
    'http://HOOKS.example.org:81',
    'https://a.soc.example:8443',
    'http://[::1]:9',
  ];
  const bad = [
    'https://hooks.example.org.evil.test',
    'https://a.soc.example',
    'https://xsoc.example:8443',
    'https://evil.test/hooks.example.org',
    'https://evil.test\\@hooks.example.org',
  ];
  expect([...good, ...bad].filter(listed)).toEqual(good);
  for (const url of ['https://hooks.example.org@evil.test', 'file:///x', 'tcp://', 'tcp://a/b', 'soc:514'])
    expect(() => readTarget(url)).toThrow(/URL/);
  expect(["o'hara+x@a.example", 'a@b\r\nBcc: c@d', 'a@b, c@d', 'A <a@b>', 'a@b\n'].filter(isAddress)).toEqual(
    ["o'hara+x@a.example"],
  );
});
