export * from './cobol';
export * from './command';
export * from './eventually';
export * from './folders';
export * from './system';
