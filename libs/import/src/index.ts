export { referencesOfSource, SourceIndex, type SourceUse } from './uses';
