import { ownRight, type ReadRight, type Sight } from '#contracts';
import { Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Guard } from './guard';

@Controller()
export class SightController {
  constructor(private readonly guard: Guard) {}

  @Handles(ownRight)
  async own({ byAttribute, ...named }: ReadRight, call: Call): Promise<Sight> {
    const local = await this.guard.admit(call);
    const { user } = call.caller;
    const right = { ...named, access: 'READ' } as const;
    return {
      visible: byAttribute
        ? this.guard.holds(local, user, { ...right, looks: true })
        : local.product.authorize({ user, ...right }).saf === 0,
    };
  }
}
