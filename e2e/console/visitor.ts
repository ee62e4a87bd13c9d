import { eventually, type TestSystem } from '#testing';
import axe from 'axe-core';
import { join } from 'node:path';
import type { Browser, Locator, Page } from 'playwright-core';

const PATIENCE_MS = 30_000;

/** One user at the console, in a browser profile of their own. Whatever goes wrong in the page is kept in `faults`. */
export class Visitor {
  readonly faults: string[] = [];

  private constructor(
    readonly page: Page,
    private readonly system: TestSystem,
  ) {}

  static async arrive(browser: Browser, system: TestSystem): Promise<Visitor> {
    const context = await browser.newContext({ viewport: { width: 1360, height: 860 } });
    context.setDefaultTimeout(PATIENCE_MS);
    const visitor = new Visitor(await context.newPage(), system);
    const { page, faults } = visitor;
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => void faults.push(`a script opened a dialog: ${dialog.message()}`));
    page.on('request', (request) => {
      if (!request.url().startsWith(`${system.url}/`) && !/^(data|blob):/.test(request.url()))
        faults.push(`it asked for ${request.url()}`);
    });
    page.on('console', (message) => {
      if (!['error', 'warning'].includes(message.type())) return;
      // Chromium itself logs each refused request. A test names those that it brings about.
      const status = /^Failed to load resource: .* status of (\d+)/.exec(message.text())?.[1];
      faults.push(status ? `${status} ${new URL(message.location().url).pathname}` : message.text());
    });
    return visitor;
  }

  async signIn(user: string, password: string, path = '/'): Promise<this> {
    await this.page.goto(`${this.system.url}/console${path}`);
    await this.fill({ User: user, Password: password });
    await this.press('Sign in');
    await this.button('Sign out').waitFor();
    return this;
  }

  /** Goes to an address as a link does, without loading the console again. */
  async open(path: string): Promise<void> {
    await this.page.evaluate(async (address) => {
      history.pushState(null, '', address);
      await new Promise(requestAnimationFrame);
    }, `/console${path}`);
    await this.settled();
  }

  async settled(): Promise<void> {
    await this.page.locator('h1').waitFor();
    await eventually(async () => expect(await this.page.locator('.loading').count()).toBe(0), PATIENCE_MS);
  }

  /** The open dialog, or else the page. */
  private async front(): Promise<Locator> {
    const dialog = this.page.getByRole('dialog');
    return (await dialog.count()) > 0 ? dialog : this.page.locator('body');
  }

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  async press(name: string): Promise<void> {
    await (await this.front()).getByRole('button', { name, exact: true }).click();
  }

  async follow(name: string): Promise<void> {
    await this.page.getByRole('link', { name, exact: true }).first().click();
    await this.settled();
  }

  async fill(values: Record<string, string>): Promise<void> {
    for (const [label, value] of Object.entries(values)) {
      const field = (await this.front()).getByLabel(label, { exact: true });
      if ((await field.evaluate((element) => element.tagName)) === 'SELECT') await field.selectOption(value);
      else await field.fill(value);
    }
  }

  /** Opens an action's dialog, fills it in and confirms it. */
  async attempt(name: string, values: Record<string, string> = {}): Promise<void> {
    await this.press(name);
    await this.page.getByRole('dialog').waitFor();
    await this.settled();
    await this.fill(values);
    await this.press(name);
  }

  async act(name: string, values: Record<string, string> = {}): Promise<void> {
    await this.attempt(name, values);
    await this.page.getByRole('dialog').waitFor({ state: 'detached' });
  }

  async sees(text: string | RegExp, within = 'body'): Promise<void> {
    await eventually(
      async () => expect(await this.page.locator(within).innerText()).toMatch(text),
      PATIENCE_MS,
    );
  }

  /** Exactly these requests were refused since the last time, as Chromium logged them. */
  async wasRefused(...expected: string[]): Promise<void> {
    await eventually(() => expect(this.faults).toEqual(expected));
    this.faults.length = 0;
  }

  /** Holds the page as it stands against axe, in light and dark. With PACWORKS_SCREENSHOTS, it leaves both there. */
  async inspect(name: string): Promise<void> {
    await this.settled();
    if (!(await this.page.evaluate(() => 'axe' in globalThis))) await this.page.evaluate(axe.source);
    for (const colorScheme of ['dark', 'light'] as const) {
      await this.page.emulateMedia({ colorScheme });
      const rules = colorScheme === 'dark' ? { runOnly: ['color-contrast'] } : {};
      const { violations } = await this.page.evaluate(
        (options) =>
          (globalThis as unknown as { axe: typeof axe }).axe.run({ ...options, resultTypes: ['violations'] }),
        rules,
      );
      for (const { id, impact, nodes } of violations)
        if (impact === 'serious' || impact === 'critical')
          this.faults.push(`${name}, ${colorScheme}: ${id} at ${nodes[0]?.html} ${nodes[0]?.failureSummary}`);
      const folder = process.env.PACWORKS_SCREENSHOTS;
      if (folder)
        await this.page.screenshot({ path: join(folder, `${name}.${colorScheme}.png`), caret: 'initial' });
    }
    const wide = await this.page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
    if (wide) this.faults.push(`${name} is wider than the window`);
  }

  async leave(): Promise<string[]> {
    await this.page.context().close();
    return this.faults;
  }
}
