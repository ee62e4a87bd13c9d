import type { Effect } from '#racf';
import { createHash } from 'node:crypto';
import { categoryOf, OWN } from './catalogue';
import type { Built, Finding, Severity } from './model';
import type { Definition } from './rules/rule';

const MAX_TEXT = 2000;
const MOST_DIFFERENCES = 1000;

export type Facts = Omit<Finding, 'key' | 'cause' | 'spanId'> & {
  readonly message: string;
  readonly category: string;
  readonly identity: string;
  readonly userName?: string;
};

export function severityOf({ parameters }: Built, { id, severity }: Definition): Severity {
  return parameters.find((each) => each.id === id)?.severity ?? severity ?? 'warning';
}

/** An alert as it is stored and sent. */
export function factsOf(finding: Finding, userName?: string): Facts {
  const { key, cause, ...facts } = { ...finding, spanId: undefined };
  const { id, stream, record } = facts;
  const text =
    facts.text.length > MAX_TEXT
      ? `${facts.text.slice(0, MAX_TEXT).replace(/[\ud800-\udbff]$/, '')}…`
      : facts.text;
  const identity = createHash('sha256')
    .update(JSON.stringify([id, key, cause, stream, record]))
    .digest('hex');
  return {
    ...facts,
    text,
    message: `C2P${id}I ${text}`,
    category: categoryOf(id),
    identity: identity.slice(0, 32),
    userName,
  };
}

type Occasion = Pick<Finding, 'cause' | 'time' | 'system'> & Partial<Finding>;

/** The alerts that come from no record. Each gives nothing unless the set selects it. */
export class OwnAlerts {
  constructor(
    private readonly built: Built,
    private readonly occasion: Occasion,
  ) {}

  lossStarted(): Finding[] {
    return this.raise(OWN.lossStarted, { text: 'SMF data loss started' });
  }

  loggingResumed(count: number): Finding[] {
    return this.raise(OWN.loggingResumed, { text: `SMF logging resumed, ${count} records lost`, count });
  }

  /** Records expired before they were read. */
  lost(count: number): Finding[] {
    return [...this.lossStarted(), ...this.loggingResumed(count)];
  }

  verificationFailed(stream: string, reason: string): Finding[] {
    return this.raise(OWN.verificationFailed, { text: `The ${stream} log failed verification: ${reason}` });
  }

  /** What two snapshots disagree on. */
  differences(kind: 'system' | 'profiles', effects: readonly Effect[], since: string): Finding[] {
    const each = effects
      .slice(0, MOST_DIFFERENCES)
      .flatMap(({ class: className, name, field, of, from, to }) => {
        const setting = [className, name, of === undefined ? field : `${field}(${of})`]
          .filter(Boolean)
          .join(' ');
        return this.raise(OWN[kind], {
          text: `${setting} changed from ${from ?? 'NO'} to ${to ?? 'NO'} since ${since}`,
          key: setting,
          class: className,
          resource: name || undefined,
          target: className === 'USER' ? name : undefined,
        });
      });
    const count = effects.length - MOST_DIFFERENCES;
    return count > 0
      ? [...each, ...this.raise(OWN[kind], { text: `${count} more settings changed since ${since}`, count })]
      : each;
  }

  private raise(definition: Definition, said: Pick<Finding, 'text'> & Partial<Finding>): Finding[] {
    const { id, title } = definition;
    if (!this.built.alerts.includes(id)) return [];
    return [{ id, title, severity: severityOf(this.built, definition), key: '', ...this.occasion, ...said }];
  }
}
