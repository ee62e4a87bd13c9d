import { requireAccess, requireLevel, type AccessNeeded, type Empty, type LevelNeeded } from '#contracts';
import { Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Decisions } from './decisions';
import { GENERAL, levelResources, PACB } from './levels';

@Controller()
export class DecisionsController {
  constructor(private readonly decisions: Decisions) {}

  /** The first resource granted gives the level: the library's from 4 to 0, then the general ones. */
  @Handles(requireLevel)
  async requireLevel({ library, level, action }: LevelNeeded, { caller }: Call): Promise<Empty> {
    const code = library?.toUpperCase() ?? GENERAL;
    const resources = [...levelResources(code), ...levelResources(GENERAL)];
    const granted = await this.decisions.granted(
      await this.decisions.userOf(caller),
      PACB,
      resources,
      'READ',
    );
    const held = Number(resources.find((resource) => granted.has(resource))?.charAt(0) ?? 0);
    if (held >= level) return {};
    const description = `${caller.user} has level ${held} ${library ? `on library ${code}` : 'in general'}, and ${action} needs level ${level}.`;
    return this.decisions.refuse(caller, description, {
      action,
      class: PACB,
      resource: `${level}${code}`,
      intent: 'READ',
      details: { library: library && code, level: held },
    });
  }

  @Handles(requireAccess)
  async requireAccess(
    { class: className, resource, access, action }: AccessNeeded,
    { caller }: Call,
  ): Promise<Empty> {
    const granted = await this.decisions.granted(
      await this.decisions.userOf(caller),
      className,
      [resource],
      access,
    );
    if (granted.has(resource)) return {};
    return this.decisions.refuse(
      caller,
      `${caller.user} needs ${access} on ${resource} in class ${className}.`,
      { action, class: className, resource, intent: access },
    );
  }
}
