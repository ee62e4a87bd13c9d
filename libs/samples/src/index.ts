export * from './design';
export { randomInputs } from './inputs';
export { Random } from './random';
export { dictionaryOf, programOf } from './source';
