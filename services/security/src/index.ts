import type { ServiceDefinition } from '#platform';
import { Bootstrap } from './bootstrap';
import { Decisions } from './decisions/decisions';
import { DecisionsController } from './decisions/decisions.controller';
import { Permit, Profile } from './decisions/profile.entity';
import { MIGRATIONS } from './migrations';
import { SecuritySettings } from './settings';
import { SigningKey, Token } from './tokens/token.entity';
import { Tokens } from './tokens/tokens';
import { TokensController } from './tokens/tokens.controller';
import { User } from './users/user.entity';
import { UsersController } from './users/users.controller';

export const service: ServiceDefinition = {
  name: 'security',
  settings: SecuritySettings,
  storage: { entities: [User, Profile, Permit, SigningKey, Token], migrations: MIGRATIONS },
  controllers: [TokensController, UsersController, DecisionsController],
  providers: [Tokens, Decisions, Bootstrap],
};
