export { significantTokens } from './compare';
export { findDrift, type Drift, type Generated } from './drift';
export { importCobol, type Imported, type ImportOptions, type Outcome } from './import';
export { isProgram, Library, memberName, type Lookup, type ReadCopybook } from './library';
export { referencesOfSource, SourceIndex, type SourceUse } from './uses';
