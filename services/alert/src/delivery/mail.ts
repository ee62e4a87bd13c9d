import type { Letter } from '#siem';
import MailComposer from 'nodemailer/lib/mail-composer';
import { encodeWord } from 'nodemailer/lib/mime-funcs';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { PATIENCE_MS, Rejected, type Link } from './link';

const ENCODED_WORD = 52;

type Done<T> = (error?: Error | null, result?: T) => void;

/** One connection to a mail server, opened when the first letter needs it. */
export class Mailer {
  private connection?: SMTPConnection;

  constructor(
    private readonly link: Link,
    private readonly from: string,
    private readonly login?: string,
  ) {}

  async send(id: string, to: readonly string[], { subject, text }: Letter): Promise<void> {
    if (to.length === 0) throw new Error('Its mail lists have no address');
    const { from } = this;
    const message = await new MailComposer({
      from: { name: '', address: from },
      to: to.map((address) => ({ name: '', address })),
      // Text that looks like an encoded word would be decoded by the reader, unless it is encoded itself.
      subject: subject.includes('=?') ? encodeWord(subject, 'B', ENCODED_WORD) : subject,
      text,
      messageId: `<${id}@${from.slice(from.lastIndexOf('@') + 1)}>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
    })
      .compile()
      .build();
    const connection = this.connection ?? (await this.open());
    const sent = await this.step<{ rejected: string[] }>(connection, (done) =>
      connection.send({ from, to: [...to] }, message, done),
    ).catch((error: unknown) => {
      this.close();
      const {
        responseCode = 0,
        command,
        message: why,
      } = error as Error & { responseCode?: number; command?: string };
      // 530 asks for a login, which is a fault of the destination and not of this letter.
      throw responseCode >= 550 && command !== 'MAIL FROM' ? new Rejected(why) : error;
    });
    if (sent?.rejected.length)
      throw new Rejected(`The server took it, but not for ${sent.rejected.join(', ')}`);
  }

  close(): void {
    const { connection } = this;
    this.connection = undefined;
    connection?.quit();
    connection?.close();
  }

  private async open(): Promise<SMTPConnection> {
    const { scheme, host, port, ca, secret } = this.link;
    const connection = new SMTPConnection({
      ...{
        host,
        port,
        tls: { ca },
        secure: scheme === 'smtps',
        ignoreTLS: scheme === 'smtp',
        requireTLS: scheme === 'smtp+starttls',
      },
      ...{
        connectionTimeout: PATIENCE_MS,
        greetingTimeout: PATIENCE_MS,
        socketTimeout: PATIENCE_MS,
        dnsTimeout: PATIENCE_MS,
      },
    });
    // Between two steps, an error is met by the next.
    connection.on('error', () => undefined);
    try {
      await this.step(connection, (done) => connection.connect(done));
      const { login: user } = this;
      if (user !== undefined)
        await this.step(connection, (done) => connection.login({ user, pass: secret }, done));
    } catch (error) {
      connection.close();
      throw error;
    }
    return (this.connection = connection);
  }

  private step<T>(connection: SMTPConnection, begin: (done: Done<T>) => void): Promise<T | undefined> {
    const { signal } = this.link;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const ended = (): void => done(new Error('The connection was closed'));
      const done: Done<T> = (error, result) => {
        signal.removeEventListener('abort', ended);
        connection.off('error', done).off('end', ended);
        if (error) reject(error);
        else resolve(result);
      };
      signal.addEventListener('abort', ended);
      connection.once('error', done).once('end', ended);
      begin(done);
    });
  }
}
