export * from './cells';
export * from './dds';
export * from './paint';
