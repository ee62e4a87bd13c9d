export * from './change-control/common';
export * from './change-control/control';
export * from './change-control/events';
export * from './change-control/objects';
export * from './change-control/queries';
export * from './change-control/search';
export * from './change-control/tickets';
export * from './change-control/workflow';
