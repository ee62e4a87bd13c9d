export * from './design';
export { randomInputs } from './inputs';
export { Random } from './random';
export { dictionaryOf, programOf } from './source';
export { SITE_UNLOAD, unload, unloadRecord } from './unload';
