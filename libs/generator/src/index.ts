export type { Stamp } from './data/constants';
export * from './generate';
export type { MappedOrigin, SourceMap } from './source-map';
