import { readDsmsTable, updateDsmsTable, type LineAction } from '#contracts';
import type { ReactNode } from 'react';
import { call, useRead } from '../api/calls';
import { LibraryField } from '../repository/place';
import { CHANGE_TABS } from '../shell/navigation';
import { Action } from '../ui/forms';
import { Page } from '../ui/layout';
import { Loaded } from '../ui/states';
import { Table } from '../ui/table';
import { textOf } from './fields';

const SESSIONS: Readonly<Record<string, string>> = { Z: 'the current one', T: 'test sessions', '*': 'all' };

function write(action: LineAction, library: string | undefined): Promise<unknown> {
  return call(updateDsmsTable, { table: 'PL', lines: [{ action, fields: { library } }] });
}

export function LocksPage(): ReactNode {
  return (
    <Page
      title="Change control"
      tabs={CHANGE_TABS}
      actions={
        <Action label="Lock a library" tone="primary" run={({ library }) => write('set', library)}>
          <p>Each write to it then needs an open change that lists the user and the entity.</p>
          <LibraryField />
        </Action>
      }
    >
      <Loaded query={useRead(readDsmsTable, { table: 'PL' })}>
        {({ rows }) => (
          <Table
            label="Locked libraries"
            rows={rows}
            empty="No library is under change control, so whoever has the level may write."
            columns={[
              ['Library', ({ library }) => library],
              ['Sessions', ({ sessions }) => SESSIONS[textOf(sessions)] ?? sessions],
              ['Types that a change must name', ({ types }) => textOf(types), 'fill'],
              [
                'Action',
                ({ library }) => (
                  <Action
                    label="Unlock"
                    title={`Unlock ${textOf(library)}`}
                    tone="danger"
                    run={() => write('delete', textOf(library))}
                  >
                    <p>Writes to it will no longer need a change.</p>
                  </Action>
                ),
              ],
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}
