import { foldName, hex } from '#saf';
import { allow, askExit, codesOf, type Host, type Verdict } from '../checks/system';
import { refuse } from '../input-error';
import { IMS_NAME } from '../names';
import { resourceOf, type DbrcResource } from './resources';

export type CommandAuth =
  | { readonly mode: 'NONE'; readonly hlq?: undefined }
  | { readonly mode: 'SAF' | 'EXIT' | 'BOTH'; readonly hlq: string };

export interface DbrcRequest {
  readonly user: string;
  /** A command, or a request of the partition utility. */
  readonly command?: string;
  readonly partition?: {
    readonly request: 'query' | 'set' | 'change' | 'delete';
    readonly master: string;
    /** Absent when the request is about the master itself. */
    readonly name?: string;
  };
  /** `online` is a /RMx command. */
  readonly origin?: 'utility' | 'online';
}

const TERMINATED = 'DSP0209I PROCESSING TERMINATED WITH CONDITION CODE = 12';
/** What DSP1154I shows for an exit that gave no code. */
const NO_CODE = 12;

/** Reads `CHANGE.RECON CMDAUTH(...)`, or the operand alone. Throws InputError. */
export function readCommandAuth(text: string): CommandAuth {
  const [, inside] = /^(?:CHANGE\.RECON\s+)?CMDAUTH\s*\(([^()]*)\)$/.exec(foldName(text).trim()) ?? [];
  const [mode, hlq, ...more] = inside?.trim().split(/[\s,]+/) ?? [];
  if (mode === 'NONE')
    return hlq === undefined ? { mode } : refuse('cmdauth', 'CMDAUTH(NONE) takes no qualifier.');
  if ((mode !== 'SAF' && mode !== 'EXIT' && mode !== 'BOTH') || more.length > 0)
    refuse('cmdauth', 'Write CMDAUTH(NONE), or CMDAUTH(SAF,hlq) with SAF, EXIT or BOTH.');
  if (hlq === undefined || !IMS_NAME.test(hlq))
    refuse('cmdauth', `CMDAUTH(${mode}) needs a qualifier of 1 to 8 letters, digits, @, # or $.`);
  return { mode, hlq };
}

/** The line of LIST.RECON. */
export function reconListing({ mode, hlq = '**NULL**' }: CommandAuth): string {
  return `COMMAND AUTH=${mode.padEnd(4)}  HLQ=${hlq}`;
}

function wantedBy({ command, partition }: DbrcRequest): DbrcResource {
  if (command !== undefined && !partition) return resourceOf(command);
  if (command !== undefined || !partition) refuse('dbrc', 'Give either a command or a partition request.');
  const { request, master, name } = partition;
  const verb = { query: 'LIST', set: 'INIT', change: 'CHANGE', delete: 'DELETE' }[request];
  return { verb, type: name === undefined || request === 'query' ? 'DB' : 'PART', name: master };
}

/** Unlike IMS, DBRC refuses what no profile covers. Under BOTH the exit has the last word. */
export async function checkDbrc(
  host: Host,
  { mode, hlq }: CommandAuth,
  request: DbrcRequest,
): Promise<Verdict> {
  if (request.origin === 'online')
    return allow('parameters', 'DBRC leaves /RMx commands to IMS command security.');
  if (mode === 'NONE') return allow('parameters', 'CMDAUTH is NONE.');
  const { user } = request;
  const wanted = wantedBy(request);
  const resource = [hlq, wanted.verb, wanted.type, wanted.name].filter(Boolean).join('.');
  const saf =
    mode === 'EXIT'
      ? undefined
      : codesOf(host.authorize({ user, class: 'FACILITY', resource, access: 'READ' }));
  const refused = (by: Verdict['by'], why: string, message: string): Verdict => ({
    ...{ allowed: false, by, why, resource },
    code: message.slice(0, 8),
    messages: [message, TERMINATED],
  });
  if (mode === 'SAF' && saf) {
    if (saf.saf === 0)
      return { ...allow('saf', `${user} has READ on ${resource} in class FACILITY.`), resource };
    return refused(
      'saf',
      `${saf.saf === 4 ? 'No profile covers' : `${user} lacks READ on`} ${resource} in class FACILITY.`,
      `DSP1157I USER ${user} NOT AUTHORIZED FOR COMMAND RESOURCE NAME=${resource} SAF RC=${hex(saf.saf)} RACF RC=${hex(saf.code)} RACF REASON=${hex(saf.reason)}`,
    );
  }
  const {
    allowed,
    why,
    exitCode = NO_CODE,
  } = await askExit(host, 'DSPDCAX0', { user, resource, hlq, ...wanted, saf });
  if (allowed) return { ...allow('exit', why), resource };
  return refused(
    'exit',
    why,
    `DSP1154I DBRC COMMAND AUTHORIZATION DENIED BY DSPDCAX0 FOR USER ${user} RESOURCE NAME = ${resource} RC = ${exitCode}`,
  );
}
