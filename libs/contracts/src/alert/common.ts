/** In class PACWORKS. SPECIAL has each of them without a permit, and an auditor has READ. */
export const ALERT_RIGHTS = {
  /** READ lists alerts and silences. UPDATE acknowledges. */
  alerts: 'ALERT.ALERTS',
  silences: 'ALERT.SILENCES',
  configuration: 'ALERT.CONFIG',
  /** UPDATE refreshes a production set. */
  production: 'ALERT.PRODUCTION',
  destinations: 'ALERT.DESTINATIONS',
  feeds: 'ALERT.FEEDS',
  operator: 'ALERT.OPERATOR',
} as const;

/** As in syslog, the gravest first. */
export const ALERT_SEVERITIES = ['critical', 'error', 'warning', 'notice', 'info'] as const;
export type AlertSeverity = (typeof ALERT_SEVERITIES)[number];

/** What matchers and grouping can name. */
export const ALERT_LABELS = [
  'id',
  'severity',
  'category',
  'user',
  'target',
  'class',
  'resource',
  'system',
  'job',
] as const;
export type AlertLabel = (typeof ALERT_LABELS)[number];

export const ALERT_ID = { pattern: /^\d{4}$/, expected: 'four digits, such as 1105' };
export const ALERT_PATTERN = {
  pattern: /^(\d{4}(-\d{4})?|\d{0,3}\*)$/,
  expected: 'an alert id, a range such as 1101-1109, or a prefix such as 11*',
};
export const ALERT_SET = {
  pattern: /^[A-Za-z@#$][A-Za-z0-9@#$]{0,7}$/,
  expected: '1 to 8 letters or digits',
};
export const NAME_PATTERN = {
  pattern: /^([A-Za-z0-9@#$]{1,8}|[A-Za-z0-9@#$]{0,8}\*)$/,
  expected: 'a name, or a prefix that ends with *',
};
export const RECEIVER_NAME = {
  pattern: /^[A-Za-z0-9][\w.-]{0,39}$/,
  expected: '1 to 40 letters, digits, dots, dashes or underscores',
};
export const ONE_LINE = { pattern: /^(?=.*\S).+$/, expected: 'one line of text' };
