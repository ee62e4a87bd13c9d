import { rpc } from '../contract';
import { Empty, Nested, Text } from '../message';

/** In class PACWORKS. READ lets a user keep scripts. */
export const LOGGER_SCRIPTS = 'CKXLOG.SCRIPTS';

export class ScriptName {
  @Text({
    pattern: /^[A-Za-z0-9][\w.-]{0,43}$/,
    expected: '1 to 44 letters, digits, periods, hyphens or underscores',
  })
  name!: string;
}

export class Script extends ScriptName {
  @Text({ maxLength: 500_000, description: 'A deck, with ******** in the place of each secret.' })
  deck!: string;
}

export class ScriptEntry extends ScriptName {
  @Text() saved!: string;
}

export class ScriptList {
  @Nested(ScriptEntry, { list: true }) scripts!: ScriptEntry[];
}

const path = '/v1/command-logger/scripts/{name}';

export const listScripts = rpc('command-logger', 'list-scripts', {
  summary: "The caller's command scripts.",
  http: { method: 'GET', path: '/v1/command-logger/scripts' },
  request: Empty,
  reply: ScriptList,
});

export const readScript = rpc('command-logger', 'read-script', {
  summary: 'One of them.',
  http: { method: 'GET', path },
  request: ScriptName,
  reply: Script,
});

export const saveScript = rpc('command-logger', 'save-script', {
  summary: 'Keeps a deck under a name. One that holds a secret is refused.',
  http: { method: 'PUT', path },
  secret: true,
  request: Script,
  reply: ScriptEntry,
});

export const deleteScript = rpc('command-logger', 'delete-script', {
  summary: 'Forgets a script.',
  http: { method: 'DELETE', path },
  request: ScriptName,
  reply: ScriptName,
});
