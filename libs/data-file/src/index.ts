export { DataError, type Cell, type Coding } from './cell';
export { csvLine, readCsv } from './csv';
export { readRows, type Problem, type ReadOptions, type Row } from './read';
export { RECORD_FORMATS, type RecordFormat } from './records';
export { jsonObject, tableOf } from './show';
export { viewOf, type Column, type View, type ViewOptions } from './view';
export { writeRecords, type WriteOptions } from './write';
export { recordOfCopybook, recordOfSegment, type ChosenRecord } from './choose';
