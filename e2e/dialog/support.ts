import { Client } from '#client';
import {
  applySource,
  deployDialog,
  loadDialogFile,
  startConversation,
  takeTurn,
  unloadDialogFile,
  type ScreenView,
} from '#contracts';
import { ROOT, TestSystem } from '#testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const EXAMPLE = join(ROOT, 'examples/order-entry');
export const read = (name: string) => readFileSync(join(EXAMPLE, name), 'utf8');
export const SOURCES = ['dictionary.yaml', 'dialog.yaml'].map((name) => ({ name, text: read(name) }));
export const DATA = {
  DOCD00: read('data/orders.txt'),
  DOFO00: read('data/stock.txt'),
  DOME00: read('data/notices.txt'),
};

export async function startSystem(env: Record<string, string> = {}): Promise<TestSystem> {
  const system = await TestSystem.start({ env: { PACWORKS_DIALOG_USER_CONVERSATIONS: '200', ...env } });
  await system.racf('RDEFINE PACWORKS DIALOG.**\nPERMIT DIALOG.** CLASS(PACWORKS) ID(ADMIN) ACCESS(UPDATE)');
  return system;
}

/** A library, with its dialog's files as lines of text. */
export class Library {
  constructor(
    readonly client: Client,
    readonly library = 'DEV',
  ) {}

  async deploy(dialog: string, files: { name: string; text: string }[]) {
    await this.client.call(applySource, { library: this.library, files });
    return this.client.call(deployDialog, { library: this.library, dialog });
  }

  async load(files: Record<string, string>) {
    for (const [file, text] of Object.entries(files))
      await this.client.call(loadDialogFile, {
        library: this.library,
        file,
        format: 'lines',
        content: Buffer.from(text).toString('base64'),
      });
  }

  async unload(file: string): Promise<string[]> {
    const { content } = await this.client.call(unloadDialogFile, {
      library: this.library,
      file,
      format: 'lines',
    });
    return Buffer.from(content, 'base64').toString().split('\n').slice(0, -1);
  }

  async start(dialog = 'DO', client = this.client): Promise<Terminal> {
    return new Terminal(client, await client.call(startConversation, { library: this.library, dialog }));
  }

  /** A conversation on DO0030. */
  async order(number = '2345'): Promise<Terminal> {
    return (await this.start()).press('00', { NUCOM: number });
  }
}

export class Terminal {
  constructor(
    readonly client: Client,
    public view: ScreenView,
  ) {}

  async press(key: string, fields: Record<string, unknown> = {}, at?: [number, number]): Promise<this> {
    const cursor = at && { line: at[0], column: at[1] };
    this.view = await this.client.call(takeTurn, {
      id: this.view.id,
      turn: this.view.turn,
      key,
      fields,
      cursor,
    });
    return this;
  }

  cell(name: string) {
    return (this.view.window ?? this.view).cells.find((cell) => cell.name === name);
  }

  value(name: string) {
    return this.cell(name)?.value;
  }

  /** The values of an element in the rows. */
  column(element: string): string[] {
    return (this.view.window ?? this.view).cells
      .filter(({ name }) => name?.startsWith(`${element}_`))
      .map(({ value }) => value);
  }

  get message() {
    return this.value('ERMSG_01');
  }

  get cursor() {
    return [this.view.cursor.line, this.view.cursor.column];
  }

  get text() {
    return this.view.text.join('\n');
  }

  get inError() {
    return this.view.cells.filter(({ attributes }) => attributes.includes('reverse')).map(({ name }) => name);
  }
}

export function row(number: number, action: string, item: string, quantity = ''): Record<string, string> {
  return { [`CODMVT_0${number}`]: action, [`FOURNI_0${number}`]: item, [`QTMAC_0${number}`]: quantity };
}
