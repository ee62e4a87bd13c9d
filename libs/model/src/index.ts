export * from './decode';
export * from './diagnostic';
export { assemble, parentOf, type Dictionary } from './dictionary';
export { sourceSchema } from './json-schema';
export * from './kinds';
export * from './line';
export { readSource, type Source } from './read';
export { writeSource } from './write';
export type { SourceFile } from './yaml';
