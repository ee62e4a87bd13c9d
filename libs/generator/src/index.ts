export type { Stamp } from './data/constants';
export * from './generate';
export type { MappedOrigin, SourceMap } from './source-map';
export {
  MESSAGE_KEY_LENGTH,
  MESSAGE_LANGUAGES,
  messageRecord,
  type ErrorMessage,
  type MessageOptions,
} from './messages';
export type { DialogBundle, FileLayout } from './screens';
