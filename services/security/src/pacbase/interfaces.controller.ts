import {
  getInterface,
  LOCAL_REALM,
  Refusal,
  setInterface,
  SMF_EVENT,
  type InterfaceChange,
  type InterfaceName,
} from '#contracts';
import { Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Guard, whoAsked } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import { Realms } from '../realms/realms';
import { Levels, targetOf } from './levels';

@Controller()
export class InterfacesController {
  constructor(
    private readonly realms: Realms,
    private readonly guard: Guard,
    private readonly levels: Levels,
  ) {}

  @Handles(getInterface)
  async get({ product }: InterfaceName, call: Call): Promise<InterfaceChange> {
    const local = await this.guard.require(call, RIGHTS.interfaces('READ'), 'get-interface');
    return { product, ...local.interfaceOf(product) };
  }

  @Handles(setInterface)
  async set({ product, ...given }: InterfaceChange, call: Call): Promise<InterfaceChange> {
    await this.guard.require(call, RIGHTS.interfaces('UPDATE'), 'set-interface');
    if (product === 'dsms' && (given.class !== undefined || given.productManaged))
      throw new Refusal('unsupported', 'DSMS has no class and no resources: it keeps its own levels.');
    return this.realms.write(LOCAL_REALM, {}, async ({ realm, tx, save }) => {
      if (given.system === 'RACF' && realm.engine.name === 'tss') throw realm.lacks("RACF's interface");
      const old = realm.interfaceOf(product);
      const settings = { ...old, ...given, class: given.class?.toUpperCase() ?? old.class };
      if (given.class !== undefined && !realm.engine.answers(settings.class ?? ''))
        throw new Refusal('conflict', `Class ${settings.class ?? ''} must be defined and active first.`);
      // The table starts empty, which would leave nobody with any library.
      if (settings.productManaged && !old.productManaged)
        await this.levels.keep(
          tx,
          call.caller.user,
          targetOf(product === 'pactable' ? { table: '$$$$$$' } : {}),
          4,
          false,
        );
      await save([], {
        ...realm.settings,
        interfaces: { ...realm.settings.interfaces, [product]: settings },
      });
      await tx.audit({
        ...whoAsked(call),
        action: 'set-interface',
        outcome: 'success',
        event: SMF_EVENT.setOptions,
        qualifier: 0,
        description: `Set the security interface of ${product}`,
        details: settings,
      });
      return { product, ...settings };
    });
  }
}
