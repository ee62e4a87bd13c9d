import { AlertError } from '#alerts';

const SCHEMES = {
  udp: ['syslog', 514],
  tcp: ['syslog', 514],
  tls: ['syslog', 6514],
  smtp: ['mail', 25],
  'smtp+starttls': ['mail', 587],
  smtps: ['mail', 465],
  snmp: ['snmp', 162],
  http: ['webhook', 80],
  https: ['webhook', 443],
  console: ['console', 0],
} as const;

export interface Target {
  readonly scheme: keyof typeof SCHEMES;
  readonly kind: (typeof SCHEMES)[keyof typeof SCHEMES][0];
  /** An IPv6 address is without its brackets. */
  readonly host: string;
  readonly port: number;
  readonly url: URL;
}

/** No message repeats the URL, which may hold a secret. */
export function readTarget(text: string): Target {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const name = url?.protocol.slice(0, -1) ?? '';
  if (!url || !Object.hasOwn(SCHEMES, name) || /[\s\p{Cc}]/u.test(text))
    throw new AlertError(
      `The URL must be one such as tcp://host:514, of the schemes ${Object.keys(SCHEMES).join(', ')}.`,
    );
  const scheme = name as Target['scheme'];
  const [kind, usual] = SCHEMES[scheme];
  if (url.username !== '' || url.password !== '')
    throw new AlertError('The URL may hold no user or password. Give them as login and secret.');
  if ((url.hostname === '') !== (kind === 'console') || url.port === '0')
    throw new AlertError(
      kind === 'console' ? 'The console has no host.' : 'The URL needs a host, and a port other than 0.',
    );
  if (kind !== 'webhook' && !/^\/?$/.test(url.pathname + url.search + url.hash))
    throw new AlertError(`A ${scheme} URL has nothing after its port.`);
  return {
    scheme,
    kind,
    url,
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port === '' ? usual : Number(url.port),
  };
}

/** `list` has hosts, separated by commas or blanks, each with a port or for any. `*.example.org` is every host below that. */
export function isListedHost(list: string, { url, port }: Target): boolean {
  return list
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, host, only = String(port)] = /^(\[.+\]|[^:]+)(?::(\d+))?$/.exec(entry) ?? [];
      if (host === undefined || Number(only) !== port) return false;
      return host.startsWith('*.') ? url.hostname.endsWith(host.slice(1)) : url.hostname === host;
    });
}
