export { LAST_COLUMN } from './code-references';
export * from './ddl';
export * from './document';
export * from './entities';
export * from './flow/program-flow';
export * from './keywords';
export * from './merge';
export * from './network';
export * from './quality';
export {
  callTargets,
  copyTargets,
  referencesOf,
  targetsFor,
  UNKNOWN_MEMBER,
  type Reference,
} from './references';
export * from './rename';
export * from './source-parts';
export * from './tracked-dictionary';
export * from './user-entities';
