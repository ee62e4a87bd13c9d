/** The gravest first. */
export const SEVERITIES = ['critical', 'error', 'warning', 'notice', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const DEFAULT_SET = 'C2PDFL';

export const DEFAULT_SETTINGS = {
  intervalSeconds: 60,
  averageSeconds: 300,
  refreshMinutes: 60,
  internalRefresh: true,
  bufferKilobytes: 1024,
  buffers: 10,
  keepaliveSeconds: 60,
  collectTime: '0100',
  extendedMonitoring: true,
  snapshotHours: 12,
  vendor: 'Pacworks',
  product: 'Pacworks',
  /** RFC 5612 keeps this number for examples. */
  enterprise: 32_473,
};
export type Settings = Readonly<typeof DEFAULT_SETTINGS>;

export interface Parameters {
  readonly id: string;
  readonly severity?: Severity;
  readonly limit?: number;
  readonly names?: string[];
  readonly exempt?: string[];
}

export interface SiteAlert {
  readonly id: string;
  readonly title: string;
  readonly type: 'SMF' | 'CKXLOG';
  readonly where: string;
  readonly text: string;
  readonly key?: string;
  readonly limit?: number;
  readonly severity?: Severity;
}

/** A configuration as it is edited. */
export interface Draft {
  readonly set: string;
  readonly description?: string;
  readonly settings: Partial<Settings>;
  readonly selected: string[];
  readonly parameters: Parameters[];
}

/** A verify set or a production set. It holds all that it needs, so that no later edit changes it. */
export interface Built {
  readonly set: string;
  readonly settings: Settings;
  readonly alerts: readonly string[];
  readonly parameters: readonly Parameters[];
  readonly siteAlerts: readonly SiteAlert[];
}

export interface Listing {
  readonly code: number;
  readonly messages: string[];
}

export const CODE = { warning: 4, leftOut: 8, failed: 12 } as const;

/** An alert before it is stored. */
export interface Finding {
  readonly id: string;
  readonly title: string;
  readonly severity: Severity;
  readonly text: string;
  readonly time: string;
  readonly system: string;
  /** With the id and the cause, it tells this alert from every other. */
  readonly key: string;
  /** The id of the record, or of whatever else triggered it. */
  readonly cause: string;
  readonly user?: string;
  readonly target?: string;
  readonly action?: string;
  readonly class?: string;
  readonly resource?: string;
  readonly job?: string;
  readonly terminal?: string;
  readonly source?: string;
  readonly originNode?: string;
  readonly originUser?: string;
  readonly ticket?: string;
  readonly count?: number;
  readonly stream?: 'events' | 'commands';
  readonly record?: number;
  readonly traceId?: string;
  readonly spanId?: string;
}

/** A mistake in a definition, a matcher or a command, in words for its author. */
export class AlertError extends Error {}
