import { DiagnosticMessage, LIBRARY, LibraryContext, UUID } from './common';
import { event, LONG_TIMEOUT_MS, rpc } from './contract';
import { Empty, Flag, Nested, Opaque, Text, Whole } from './message';

const DIALOG = { pattern: /^[A-Za-z][A-Za-z0-9]$/, expected: 'a letter, then a letter or a digit' };
const FILE = { pattern: /^[A-Za-z][A-Za-z0-9]{0,7}$/, expected: '1 to 8 letters or digits' };
const TURN_TIMEOUT_MS = 120_000;

export class DeployRequest extends LibraryContext {
  @Text(DIALOG) dialog!: string;
}

export class DeployedDialog {
  @Text() library!: string;
  @Text() dialog!: string;
  @Whole({ description: "The repository's revision that it was generated from." }) revision!: number;
  @Text() user!: string;
  @Text({ list: true }) programs!: string[];
  @Text({ list: true }) transactions!: string[];
  @Text({ list: true }) files!: string[];
}

export class Deployment extends DeployedDialog {
  @Nested(DiagnosticMessage, { list: true }) diagnostics!: DiagnosticMessage[];
}

export const deployDialog = rpc('dialog', 'deploy', {
  summary:
    'Generates and compiles a dialog, and defines its files. Open conversations keep the version that they have.',
  http: { method: 'PUT', path: '/v1/libraries/{library}/dialogs/{dialog}/deployment' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: DeployRequest,
  reply: Deployment,
});

export const dialogDeployed = event('dialog', 'dialog.deployed', DeployedDialog, 'A dialog was deployed.');

export class DeployedDialogs {
  @Nested(DeployedDialog, { list: true }) dialogs!: DeployedDialog[];
}

export const listDialogs = rpc('dialog', 'list', {
  summary: 'The deployed dialogs.',
  http: { method: 'GET', path: '/v1/dialogs' },
  request: Empty,
  reply: DeployedDialogs,
});

export class ScreenPosition {
  @Whole({ minimum: 1, maximum: 27 }) line!: number;
  @Whole({ minimum: 1, maximum: 132 }) column!: number;
}

export class ScreenCell extends ScreenPosition {
  @Text({
    optional: true,
    description: "Absent for a constant. In rows, the element, _ and the row's two digits.",
  })
  name?: string;
  @Whole({ description: 'In bytes of UTF-8.' }) length!: number;
  @Text() value!: string;
  @Flag() input!: boolean;
  @Text({ list: true, description: 'Any of bright, hidden, blink, reverse and underline, and a colour.' })
  attributes!: readonly string[];
}

export class ScreenWindow extends ScreenPosition {
  @Text() name!: string;
  @Whole() height!: number;
  @Whole() width!: number;
  @Nested(ScreenCell, { list: true }) cells!: readonly ScreenCell[];
}

export class ScreenView {
  @Text() id!: string;
  @Whole({ description: 'Counts the screens sent, from 1.' }) turn!: number;
  @Text({ oneOf: ['waiting', 'ended', 'aborted'] }) state!: 'waiting' | 'ended' | 'aborted';
  @Text({ description: "The map's name; empty once the conversation is over." }) screen!: string;
  @Whole() lines!: number;
  @Whole() columns!: number;
  @Nested(ScreenPosition) cursor!: ScreenPosition;
  @Text({ list: true, description: 'The keys allowed besides 00, which is Enter.' }) keys!: readonly string[];
  @Nested(ScreenCell, { list: true }) cells!: readonly ScreenCell[];
  @Nested(ScreenWindow, { optional: true, description: 'It covers the screen, and takes the input.' })
  window?: ScreenWindow;
  @Text({ list: true, description: 'The same screen as lines of text.' }) text!: string[];
}

export class StartRequest {
  @Text(LIBRARY) library!: string;
  @Text(DIALOG) dialog!: string;
}

export const startConversation = rpc('dialog', 'start', {
  summary: "Starts a conversation, and gives the dialog's first screen.",
  http: { method: 'POST', path: '/v1/conversations', status: 201, location: '/v1/conversations/{id}' },
  timeoutMs: TURN_TIMEOUT_MS,
  request: StartRequest,
  reply: ScreenView,
});

export class ConversationRequest {
  @Text(UUID) id!: string;
}

export class TurnRequest extends ConversationRequest {
  @Whole({
    optional: true,
    description: 'The turn being answered. With it, a repeated request cannot run twice.',
  })
  turn?: number;
  @Text({
    optional: true,
    pattern: /^([01]\d|2[0-4]|94)$/,
    expected: '00 for Enter, 01 to 24, or 94 for Clear',
  })
  key?: string;
  @Nested(ScreenPosition, { optional: true }) cursor?: ScreenPosition;
  @Opaque({
    optional: true,
    description: 'What was typed, by field name. Other fields stay as they were sent.',
  })
  fields?: Readonly<Record<string, unknown>>;
}

export const takeTurn = rpc('dialog', 'turn', {
  summary: 'Sends a key and the fields typed, and gives the next screen. The turn is one transaction.',
  http: { method: 'POST', path: '/v1/conversations/{id}/turns' },
  secret: true,
  timeoutMs: TURN_TIMEOUT_MS,
  request: TurnRequest,
  reply: ScreenView,
});

export const readConversation = rpc('dialog', 'show', {
  summary: 'The screen that a conversation is waiting on.',
  http: { method: 'GET', path: '/v1/conversations/{id}' },
  request: ConversationRequest,
  reply: ScreenView,
});

export const endConversation = rpc('dialog', 'end', {
  summary: 'Ends a conversation, as switching the terminal off does.',
  http: { method: 'DELETE', path: '/v1/conversations/{id}' },
  request: ConversationRequest,
  reply: Empty,
});

export class DialogFileName {
  @Text(LIBRARY) library!: string;
  @Text(FILE) file!: string;
}

export class DialogFileFormat extends DialogFileName {
  @Text({
    optional: true,
    oneOf: ['fixed', 'lines'],
    description: 'Records end to end, by default, or one a line.',
  })
  format?: 'fixed' | 'lines';
}

export class LoadRequest extends DialogFileFormat {
  @Text({ description: 'The file, in base64.' }) content!: string;
}

export class DialogFileSize {
  @Whole() records!: number;
  @Whole() recordLength!: number;
}

export class UnloadedFile extends DialogFileSize {
  @Text({ description: 'The file in key order, in base64.' }) content!: string;
}

const RECORDS = '/v1/libraries/{library}/dialog-files/{file}/records';

export const loadDialogFile = rpc('dialog', 'load', {
  summary: "Replaces all of a file's records, or none.",
  http: { method: 'PUT', path: RECORDS, upload: true },
  timeoutMs: LONG_TIMEOUT_MS,
  request: LoadRequest,
  reply: DialogFileSize,
});

export const unloadDialogFile = rpc('dialog', 'unload', {
  summary: "A file's records, as one moment had them.",
  http: { method: 'GET', path: RECORDS },
  timeoutMs: LONG_TIMEOUT_MS,
  request: DialogFileFormat,
  reply: UnloadedFile,
});

export class DialogFileState extends DialogFileName {
  @Flag() open!: boolean;
}

export const setDialogFile = rpc('dialog', 'set-file', {
  summary: 'Closes a file to conversations, as for a batch run, or opens it again.',
  http: { method: 'PUT', path: '/v1/libraries/{library}/dialog-files/{file}/state' },
  timeoutMs: TURN_TIMEOUT_MS,
  request: DialogFileState,
  reply: Empty,
});
