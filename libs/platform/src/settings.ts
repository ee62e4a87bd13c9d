import { check, propertiesOf, Text, Whole, type MessageClass } from '#contracts';

export type Environment = Readonly<Record<string, string | undefined>>;

const NAME = { pattern: /^[A-Z@#$][A-Z0-9@#$]{0,7}$/, expected: '1 to 8 capitals, digits, @, # or $' };

/** What every service reads from its environment. A service adds its own by extending this class. */
export class Settings {
  @Text({ pattern: /^(nats|tls):\/\/\S+$/, expected: 'set to a URL such as nats://user:password@host:4222' })
  NATS_URL!: string;

  @Text({ optional: true, oneOf: ['debug', 'info', 'warn', 'error', 'silent'] })
  PACWORKS_LOG_LEVEL?: string;

  @Text({ optional: true, pattern: /^\S+$/, expected: 'an address to listen on' })
  PACWORKS_HOST?: string;

  @Whole({ optional: true, maximum: 65_535 })
  PACWORKS_HEALTH_PORT?: number;

  /** The names by which records know this installation. */
  @Text(NAME) PACWORKS_SYSTEM = 'SYS1';
  @Text(NAME) PACWORKS_SYSPLEX = 'PLEX1';

  /** The class of the CKX, C4R and CKR profiles. */
  @Text(NAME) PACWORKS_CKX_CLASS = 'XFACILIT';
}

export class StorageSettings extends Settings {
  @Text({
    pattern: /^postgres(ql)?:\/\/\S+$/,
    expected: 'set to a URL such as postgres://user:password@host/database',
  })
  DATABASE_URL!: string;
}

export const LOOPBACK = '127.0.0.1';

/** A service cannot start, for a reason that its operator can mend. */
export class StartError extends Error {}

export function readSettings<T extends object>(type: MessageClass<T>, environment: Environment): T {
  const given = [...propertiesOf(type)].flatMap(([name, property]) => {
    const value = environment[name];
    if (value === undefined || value === '') return [];
    return [[name, property.type === 'integer' && /^\d+$/.test(value) ? Number(value) : value] as const];
  });
  const { message, problems } = check(type, Object.fromEntries(given), 'drop');
  if (problems.length > 0) throw new StartError(`The configuration is wrong: ${problems.join('; ')}.`);
  return message;
}
