import { PRODUCTS, type Product } from '#saf';
import { USER } from '../common';
import { rpc } from '../contract';
import { Empty, Flag, Text, Whole } from '../message';

/** Pacbase's levels on a library. */
export const LEVEL = { none: 0, read: 1, update: 2, updateTestSessions: 3, administer: 4 } as const;

const LIBRARY_CODE = {
  pattern: /^([A-Za-z0-9]{1,3}|\*\*\*|###|£££|\$[BEPbep])$/,
  expected: '1 to 3 letters or digits, ***, $B, $E or $P',
  optional: true,
};
const DIGIT = { pattern: /^\d$/, expected: 'one digit', optional: true };

export class LevelSubject {
  @Text(USER) user!: string;
  @Text({ ...LIBRARY_CODE, description: 'Without it or a table, the general level.' }) library?: string;
  @Text({
    optional: true,
    pattern: /^([A-Za-z0-9]{1,6}|\*{6}|\${6})$/,
    expected: '1 to 6 letters or digits, or $$$$$$',
    description: 'A Pactable table; $$$$$$ for its general level.',
  })
  table?: string;
  @Text(DIGIT) subSchema?: string;
  @Text(DIGIT) subSystem?: string;
}

export class LibraryLevel extends LevelSubject {
  @Whole({ maximum: 4 }) level!: number;
}

export class LevelHeld extends LibraryLevel {
  @Text({ optional: true, description: 'The resource that gave the level.' }) resource?: string;
  @Text({ optional: true, description: 'At level 0: T, L or C.' }) errorType?: string;
  @Whole({ optional: true }) racf?: number;
  @Text() why!: string;
}

export const setLevel = rpc('security', 'set-level', {
  summary: "Sets a user's level on a library or a table, and gives the level that the user then has.",
  http: { method: 'PUT', path: '/v1/security/users/{user}/level' },
  request: LibraryLevel,
  reply: LevelHeld,
});

export const getLevel = rpc('security', 'get-level', {
  summary: "A user's level on a library or a table, and why.",
  http: { method: 'GET', path: '/v1/security/users/{user}/level' },
  request: LevelSubject,
  reply: LevelHeld,
});

export class LevelNeeded {
  @Text(LIBRARY_CODE) library?: string;
  @Whole({ maximum: 4 }) level!: number;
  @Text({ maxLength: 40 }) action!: string;
}

export const requireLevel = rpc('security', 'require-level', {
  summary: "Refuses, and records the refusal, unless the token's user has that level on the library.",
  request: LevelNeeded,
  reply: Empty,
});

export class OwnLevelRequest {
  @Text(LIBRARY_CODE) library?: string;
}

export class OwnLevel {
  @Whole({ maximum: 4 }) level!: number;
  @Flag({ description: "The interface's bans are on." }) restricted!: boolean;
}

export const ownLevel = rpc('security', 'own-level', {
  summary: "The level of the token's user on a library, without a refusal or a record.",
  request: OwnLevelRequest,
  reply: OwnLevel,
});

export class InterfaceName {
  @Text({ oneOf: PRODUCTS }) product!: Product;
}

export class InterfaceChange extends InterfaceName {
  @Text({ optional: true, oneOf: ['RACF', 'TSS'], description: 'TSS forces strict mode.' }) system?:
    'RACF' | 'TSS';
  @Text({ optional: true, pattern: /^[A-Za-z0-9@#$]{4}$/, expected: 'a class of 4 characters' })
  class?: string;
  @Flag({ optional: true, description: "Another user's code is accepted, with its password." })
  flexible?: boolean;
  @Flag({ optional: true, description: "Levels come from the product's own table." })
  productManaged?: boolean;
  @Flag({ optional: true, description: 'Bans +AG, and changing a password at sign-on.' })
  restricted?: boolean;
}

export const getInterface = rpc('security', 'get-interface', {
  summary: 'How Pacbase, Pactable or DSMS uses the security system.',
  http: { method: 'GET', path: '/v1/security/interfaces/{product}' },
  request: InterfaceName,
  reply: InterfaceChange,
});

export const setInterface = rpc('security', 'set-interface', {
  summary: 'Changes the settings that are given, and gives them all.',
  http: { method: 'PUT', path: '/v1/security/interfaces/{product}' },
  request: InterfaceChange,
  reply: InterfaceChange,
});
