export * from './events';
export * from './formats';
export * from './mail';
export * from './snmp';
export * from './targets';
export { cutTo, oneLine } from './text';
export * from './webhook';
