// What other projects import as pacworks-client.
export * from '#contracts';
export * from './index';
