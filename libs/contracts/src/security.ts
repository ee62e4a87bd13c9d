export * from './security/audit';
export * from './security/checks';
export * from './security/commands';
export * from './security/levels';
export * from './security/queue';
export * from './security/realms';
export * from './security/sign-on';
export * from './security/tokens';
