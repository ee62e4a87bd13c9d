export * from './etod';
export * from './export';
export * from './merge';
export * from './range';
export * from './record';
export * from './smf';
export * from './verify';
