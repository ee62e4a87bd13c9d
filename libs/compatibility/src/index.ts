export { commandBreaks, type CommandShape } from './commands';
export { asyncApiBreaks, openApiBreaks, sourceSchemaBreaks } from './descriptions';
