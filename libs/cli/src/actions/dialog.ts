import { deployDialog, listDialogs, loadDialogFile, setDialogFile, unloadDialogFile } from '#contracts';
import { connect } from '../connect';
import { readBytes, writeWhole } from '../files';
import { note, print, printDiagnostics } from '../outcome';

interface Options {
  readonly library: string;
  readonly session?: string;
  readonly lines?: boolean;
  readonly json?: boolean;
}

export async function deploy(dialog: string, { library, session, json }: Options): Promise<void> {
  const client = connect();
  const made = await client.call(deployDialog, { library, session, dialog });
  await printDiagnostics(made.diagnostics);
  const page = `${client.url.replace(/\/$/, '')}/terminal?library=${made.library}&dialog=${made.dialog}`;
  print(
    json,
    made,
    `Deployed ${made.dialog}: ${made.programs.length} programs, with the files ${made.files.join(', ')}.\nRun it at ${page}`,
  );
}

export async function list({ json }: Options): Promise<void> {
  const { dialogs } = await connect().call(listDialogs, {});
  const rows = dialogs.map(
    ({ library, dialog, revision, user, transactions }) =>
      `${library.padEnd(3)}  ${dialog}  revision ${revision}  by ${user}  transactions ${transactions.join(' ')}`,
  );
  print(json, dialogs, rows.join('\n') || 'No dialog is deployed.');
}

export async function load(file: string, path: string, { library, lines, json }: Options): Promise<void> {
  const content = readBytes(path).toString('base64');
  const size = await connect().call(loadDialogFile, {
    library,
    file,
    content,
    format: lines ? 'lines' : 'fixed',
  });
  print(json, size, `Loaded ${size.records} record(s) of ${size.recordLength} bytes.`);
}

export async function unload(file: string, path: string, { library, lines, json }: Options): Promise<void> {
  const { content, ...size } = await connect().call(unloadDialogFile, {
    library,
    file,
    format: lines ? 'lines' : 'fixed',
  });
  const bytes = Buffer.from(content, 'base64');
  if (path === '-') {
    process.stdout.write(bytes);
    return;
  }
  writeWhole(path, bytes);
  print(json, size, `Wrote ${size.records} record(s) of ${size.recordLength} bytes to ${path}.`);
}

export async function close(file: string, { library }: Options): Promise<void> {
  await connect().call(setDialogFile, { library, file, open: false });
  note(`${file.toUpperCase()} is closed. A screen that needs it ends abnormally.`);
}

export async function open(file: string, { library }: Options): Promise<void> {
  await connect().call(setDialogFile, { library, file, open: true });
  note(`${file.toUpperCase()} is open.`);
}
