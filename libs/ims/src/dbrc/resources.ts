import { foldName } from '#saf';
import { refuse } from '../input-error';
import { IMS_NAME } from '../names';

/**
 * `VERBS.TYPES:operands`. `KEY()` gives its value as the last part of the resource name, and a bare keyword gives
 * itself. After `=` stands the last part of a command that has none of them; without `=`, one is needed.
 */
const TABLE = `
  BACKUP,CLEANUP,INIT.RECON:= CHANGE.RECON:CMDAUTH= LIST.RECON:STATUS=
  CHANGE,DELETE,INIT.ADS,DBDS,IC,PART:DBD() CHANGE,DELETE.UIC:DBD() DELETE,INIT.DB:DBD() CHANGE.DB:DBD(),ALL
  DELETE.ALLOC,RECOV,REORG:DBD() NOTIFY.ALLOC,IC,RECOV,REORG,UIC:DBD()
  CHANGE,DELETE,INIT.CA,CAGRP,DBDSGRP:GRPNAME() NOTIFY,GENJCL.CA:GRPNAME()
  CHANGE,DELETE,NOTIFY.BKOUT,SUBSYS:SSID() LIST.BKOUT,SUBSYS:SSID(),ALL=ALL
  CHANGE,NOTIFY.PRILOG,SECLOG:OLDS,RLDS,SLDS,TSLDS=RLDS DELETE.LOG:OLDS,INACTIVE,STARTIME,TOTIME
  LIST.LOG:ALL,ALLOLDS,OLDS,STARTIME=ALL
  GENJCL.IC,OIC,RECEIVE,RECOV:DBD(),GROUP() GENJCL.ARCHIVE,CLOSE:SSID()= GENJCL.USER:MEMBER()
  LIST.DB:DBD(),ALL,TYPEIMS,TYPEFP,TYPHALDB=ALL LIST.DBDS,HISTORY:DBD(),GROUP()
  LIST.CAGRP,DBDSGRP:GRPNAME(),ALL=ALL`;

interface Shape {
  readonly operands: readonly string[];
  readonly otherwise?: string;
}

const COMMANDS = new Map<string, Shape>(
  TABLE.trim()
    .split(/\s+/)
    .flatMap((entry) => {
      const [verbs = '', types = '', operands = '', otherwise] = entry.split(/[.:=]/);
      const shape: Shape = { operands: operands.split(',').filter(Boolean), otherwise };
      return verbs
        .split(',')
        .flatMap((verb) => types.split(',').map((type) => [`${verb}.${type}`, shape] as const));
    }),
);

export interface DbrcResource {
  readonly verb: string;
  readonly type: string;
  readonly name?: string;
}

/** The command and each operand, with what stands in its parentheses. */
function wordsOf(text: string): [keyword: string, value: string | undefined][] {
  const plain = foldName(text)
    .replace(/'[^']*'|\/\*[^]*?\*\//g, ' ')
    .replace(/-[ \t]*\r?\n/g, ' ')
    .trim();
  if (/[\r\n;']/.test(plain))
    refuse('dbrc', 'Give one command, with its quotes closed. A line that goes on ends in -.');
  const words: [string, string | undefined][] = [];
  let depth = 0;
  for (const [token] of plain.matchAll(/[()]|[^\s,()]+/g)) {
    if (token === ')') depth -= 1;
    const last = words.at(-1);
    if (depth < 0 || (token === '(' && !last)) refuse('dbrc', 'The parentheses do not pair up.');
    if (depth > 0 && last) last[1] = `${last[1] ?? ''} ${token}`.trim();
    else if (token !== '(' && token !== ')') words.push([token, undefined]);
    if (token === '(') depth += 1;
  }
  if (depth > 0) refuse('dbrc', 'The parentheses do not pair up.');
  return words;
}

/** The one resource that a command needs. A command that could mean two is refused. Throws InputError. */
export function resourceOf(text: string): DbrcResource {
  const [[command] = [''], ...operands] = wordsOf(text);
  const shape =
    COMMANDS.get(command) ??
    refuse(
      'dbrc',
      `${command.slice(0, 20) || 'An empty text'} is not a DBRC command whose resource name is known.`,
    );
  const [verb = '', type = ''] = command.split('.');
  if (operands.some(([keyword]) => keyword.includes('.'))) refuse('dbrc', 'Give one command.');
  const names = operands.flatMap(([keyword, value = '']) => {
    if (shape.operands.includes(keyword)) return keyword;
    if (!shape.operands.includes(`${keyword}()`)) {
      const cut = shape.operands.find((operand) => operand.startsWith(keyword));
      return cut === undefined ? [] : refuse('dbrc', `Write ${cut} in full.`);
    }
    return IMS_NAME.test(value) ? value : refuse('dbrc', `${keyword} needs one name of 1 to 8 characters.`);
  });
  const [name = shape.otherwise] = names;
  if (name === undefined || names.length > 1)
    refuse('dbrc', `${command} takes one of ${shape.operands.join(', ')}.`);
  return { verb, type, name: name || undefined };
}
