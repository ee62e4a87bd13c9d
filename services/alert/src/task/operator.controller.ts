import { CODE, readOperatorCommand, TASK, type OperatorCommand } from '#alerts';
import {
  alertingState,
  operateAlerting,
  SNAPSHOT_KINDS,
  type AlertingState,
  type AlertOperatorCommand,
  type Empty,
  type FeedPosition,
  type OperatorReply,
} from '#contracts';
import { Handles, Store, type Call, type Queries, type Transaction } from '#platform';
import { Controller } from '@nestjs/common';
import { Sources } from '../judging/sources';
import { Rights } from '../rights';
import { lastMessages, say } from './console';
import { Monitoring, monitoringStatus } from './monitoring';
import { receiversChanged, refresh, taskOf, type Task } from './task';

const USAGE = `PWA0210E Unknown command. Give F ${TASK},REFRESH, RESTART, COLLECT, DISPLAY, DEBUG BUFFER or NODEBUG; P ${TASK}; or S ${TASK}[,SET=name].`;

@Controller()
export class OperatorController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
    private readonly sources: Sources,
    private readonly monitoring: Monitoring,
  ) {}

  @Handles(alertingState)
  async state(_: Empty, call: Call): Promise<AlertingState> {
    await this.rights.toRead(call, 'operator', 'show-alerting');
    const { active, running, refreshed } = await taskOf(this.store);
    const { open } = await this.store.one<{ open: number }>(
      'SELECT count(*) AS open FROM alerts WHERE acknowledged IS NULL AND silence IS NULL',
    );
    return {
      ...{ active, open, set: running.set, alerts: [...running.alerts], refreshed: refreshed.toISOString() },
      extendedMonitoring: await monitoringStatus(this.store, running),
      positions: await this.positions(this.store),
      messages: await lastMessages(this.store),
    };
  }

  @Handles(operateAlerting)
  async operate({ command: text }: AlertOperatorCommand, call: Call): Promise<OperatorReply> {
    const command = readOperatorCommand(text);
    const looks = command?.verb === 'DISPLAY';
    const act = await this.rights[looks ? 'toRead' : 'toChange'](call, 'operator', 'operate-alerting');
    const collected = command?.verb === 'COLLECT' ? await this.collect() : [];
    return this.store.write(call, async (tx) => {
      const task = await taskOf(tx, looks ? '' : 'FOR UPDATE');
      const said = command ? await this.run(tx, command, task) : [USAGE];
      const messages = [...collected, ...said];
      const code = Math.max(
        0,
        ...messages.map((each) => ({ W: CODE.warning, E: CODE.leftOut })[each.charAt(7)] ?? 0),
      );
      if (command && !looks) {
        await say(tx, said);
        await tx.audit({
          ...act(`Gave ${TASK} the command ${command.verb}`, { ...command, code }),
          outcome: code > CODE.warning ? 'failure' : 'success',
        });
      }
      return { active: (await taskOf(tx)).active, code, messages };
    });
  }

  private async collect(): Promise<string[]> {
    const { active, running } = await taskOf(this.store);
    const messages: string[] = [];
    if (active && running.settings.extendedMonitoring)
      for (const kind of SNAPSHOT_KINDS) messages.push(...(await this.monitoring.collect(running, kind)));
    return messages;
  }

  private async run(
    tx: Transaction,
    command: OperatorCommand,
    { active, running, refreshed }: Task,
  ): Promise<string[]> {
    const reload = async (): Promise<string[]> => {
      const { set, alerts } = await refresh(tx);
      return [`PWA0201I ${TASK} runs configuration ${set}, with ${alerts.length} alert(s).`];
    };
    if (command.verb === 'DISPLAY')
      return [
        `PWA0200I ${TASK} is ${active ? 'active' : 'not active'}, with configuration ${running.set} as read at ${refreshed.toISOString()}.`,
        `PWA0203I Interval ${running.settings.intervalSeconds}, Average ${running.settings.averageSeconds}, ${running.alerts.length} alert(s).`,
        ...(await this.positions(tx)).map(
          ({ source, position, behind }) =>
            `PWA0204I The ${source} log is judged through record ${position}${behind ? `, and ${behind} wait` : ''}.`,
        ),
        `C2P0436I Extended Monitoring is ${await monitoringStatus(tx, running)}.`,
      ];
    if (active === (command.verb === 'START'))
      return [`PWA0211E ${TASK} is ${active ? 'already' : 'not'} active.`];
    switch (command.verb) {
      case 'START': {
        const set = command.set ?? running.set;
        const ready = await tx.rows('SELECT FROM sets WHERE name = $1 AND production IS NOT NULL FOR SHARE', [
          set,
        ]);
        if (ready.length === 0) return [`PWA0212E Configuration ${set} has no production set.`];
        await tx.rows('UPDATE task SET active = true, set_name = $1', [set]);
        return reload();
      }
      case 'STOP':
        await tx.rows('UPDATE task SET active = false');
        return [`PWA0205I ${TASK} is stopped. Records wait in the log until it starts.`];
      case 'RESTART':
        for (const table of ['destinations', 'feeds']) await tx.rows(`UPDATE ${table} SET version = DEFAULT`);
        await receiversChanged(tx);
        return reload();
      case 'REFRESH':
        return reload();
      case 'COLLECT':
        return running.settings.extendedMonitoring
          ? []
          : ['PWA0302W Extended monitoring is not active, so nothing is collected.'];
      case 'DEBUG':
      case 'NODEBUG':
        await tx.rows('UPDATE task SET debug = $1', [command.verb === 'DEBUG']);
        return [
          command.verb === 'DEBUG'
            ? 'C2P0542I Debug BUFFER DETAIL mode'
            : 'C2P0543I Debug BUFFER NODETAIL mode',
        ];
    }
  }

  private async positions(queries: Queries): Promise<FeedPosition[]> {
    return this.sources.withLag(
      await queries.rows('SELECT stream AS source, position, lost FROM positions ORDER BY stream DESC'),
    );
  }
}
