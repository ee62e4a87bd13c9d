export { LAST_COLUMN } from './code-references';
export * from './entities';
export * from './keywords';
export * from './merge';
export * from './network';
export { referencesOf, targetsFor, type Reference } from './references';
export * from './rename';
export * from './tracked-dictionary';
export * from './user-entities';
