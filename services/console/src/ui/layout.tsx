import { Fragment, useEffect, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { unescaped } from '../api/address';

export type Tab = readonly [label: string, href: string];

interface PageProps {
  readonly title: string;
  readonly subtitle?: ReactNode;
  readonly above?: ReactNode;
  readonly actions?: ReactNode;
  readonly tabs?: readonly Tab[];
  readonly children: ReactNode;
}

export function Page({ title, subtitle, above, actions, tabs, children }: PageProps): ReactNode {
  useEffect(() => {
    document.title = `${title} · Pacworks`;
  }, [title]);
  return (
    <>
      <div className="heading">
        <div>
          {above && <p className="above">{above}</p>}
          <h1>{title}</h1>
          {subtitle && <p className="quiet">{subtitle}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {tabs && <Tabs label={title} tabs={tabs} />}
      {children}
    </>
  );
}

/** The tab whose path is the longest start of the address is the current one. */
function Tabs({ label, tabs }: { readonly label: string; readonly tabs: readonly Tab[] }): ReactNode {
  const [location] = useLocation();
  const pathOf = (href: string): string => unescaped(href.split('?')[0]);
  const [current] = tabs
    .filter(([, href]) => `${unescaped(location)}/`.startsWith(`${pathOf(href)}/`))
    .sort(([, a], [, b]) => pathOf(b).length - pathOf(a).length);
  return (
    <nav className="tabs" aria-label={`Views of ${label}`}>
      {tabs.map((tab) => (
        <Link key={tab[0]} href={tab[1]} aria-current={tab === current ? 'page' : undefined}>
          {tab[0]}
        </Link>
      ))}
    </nav>
  );
}

export function Section(props: {
  readonly title: string;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}): ReactNode {
  return (
    <section>
      <div className="heading">
        <h2>{props.title}</h2>
        {props.actions && <div className="row">{props.actions}</div>}
      </div>
      {props.children}
    </section>
  );
}

export type Fact = readonly [name: string, value: ReactNode];

/** Names and values. Those without a value are left out. */
export function Facts({ facts }: { readonly facts: readonly Fact[] }): ReactNode {
  return (
    <dl className="facts">
      {facts.map(
        ([name, value]) =>
          ![undefined, null, false, ''].some((nothing) => nothing === value) && (
            <Fragment key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </Fragment>
          ),
      )}
    </dl>
  );
}

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

export function Badge({
  tone = 'plain',
  children,
}: {
  readonly tone?: Tone;
  readonly children: ReactNode;
}): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

/** The logs, CARLa and DSMS all speak UTC, and so does the console. */
export function Time({ at }: { readonly at: string | number }): ReactNode {
  const date = new Date(at);
  if (Number.isNaN(date.getTime())) return String(at);
  const text = date.toISOString();
  return (
    <time dateTime={text} title={`UTC. Here it was ${date.toLocaleString()}.`}>
      {text.slice(0, 10)} {text.slice(11, 19)}
    </time>
  );
}

export function Listing({
  label,
  children,
}: {
  readonly label: string;
  readonly children: ReactNode;
}): ReactNode {
  return (
    <pre className="listing" role="group" aria-label={label} tabIndex={0}>
      {children}
    </pre>
  );
}

export function Download(props: {
  readonly name: string;
  readonly text: () => string | Promise<string>;
  readonly children?: ReactNode;
}): ReactNode {
  const save = async (): Promise<void> => {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([await props.text()], { type: 'application/octet-stream' }));
    link.download = props.name;
    link.click();
    URL.revokeObjectURL(link.href);
  };
  return (
    <button type="button" onClick={() => void save()}>
      {props.children ?? 'Download'}
    </button>
  );
}

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number.toLocaleString('en')} ${number === 1 ? noun : plural}`;
}

/** A value of any shape, on one line. */
export function plain(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return `[${value.map(plain).join(', ')}]`;
  if (typeof value !== 'object') return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, each]) => `${key}: ${plain(each)}`)
    .join(', ')} }`;
}
