export * from './command-logger/logging';
export * from './command-logger/operator';
export * from './command-logger/review';
export * from './command-logger/scripts';
