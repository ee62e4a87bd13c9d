/** Every reason for which a request is refused, with its HTTP status. The codes are stable. */
export const ERROR_STATUS = {
  'invalid-request': 400,
  unauthenticated: 401,
  'sign-on-failed': 401,
  'password-expired': 401,
  forbidden: 403,
  'change-refused': 403,
  'not-found': 404,
  conflict: 409,
  'session-frozen': 409,
  locked: 409,
  'in-use': 409,
  'not-approved': 409,
  'freeze-window': 409,
  expired: 410,
  'changed-since': 412,
  'too-large': 413,
  'invalid-source': 422,
  'invalid-data': 422,
  'idempotency-key-reused': 422,
  'password-refused': 422,
  'ticket-required': 422,
  'ticket-refused': 422,
  'secret-required': 422,
  'too-slow': 422,
  unsupported: 422,
  'rate-limited': 429,
  internal: 500,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/** A refused request. It keeps its code, message and details across the bus and over HTTP. */
export class Refusal extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
    this.name = 'Refusal';
  }
}

/** An RFC 9457 problem. A refusal's details are further members. */
export interface Problem {
  readonly type: string;
  readonly title: string;
  readonly status: number;
  readonly detail: string;
  readonly code: ErrorCode;
  readonly [member: string]: unknown;
}

export function toProblem({ code, message, details }: Refusal): Problem {
  const title = code.charAt(0).toUpperCase() + code.slice(1).replaceAll('-', ' ');
  return {
    ...details,
    type: `urn:pacworks:problem:${code}`,
    title,
    status: ERROR_STATUS[code],
    detail: message,
    code,
  };
}

const STANDARD_MEMBERS = ['type', 'title', 'status', 'detail', 'code'];

export function fromProblem(problem: Problem): Refusal {
  const details = Object.entries(problem).filter(([member]) => !STANDARD_MEMBERS.includes(member));
  return new Refusal(problem.code, problem.detail, Object.fromEntries(details));
}
