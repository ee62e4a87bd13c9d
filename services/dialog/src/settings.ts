import { Text, Whole } from '#contracts';
import { StorageSettings } from '#platform';

export class DialogSettings extends StorageSettings {
  @Whole({ optional: true, minimum: 1 }) PACWORKS_DIALOG_CONVERSATIONS?: number;
  @Whole({ optional: true, minimum: 1 }) PACWORKS_DIALOG_USER_CONVERSATIONS?: number;
  @Whole({ optional: true, minimum: 1, maximum: 60 }) PACWORKS_DIALOG_TURN_SECONDS?: number;
  @Whole({ optional: true, minimum: 1, maximum: 604_800 }) PACWORKS_DIALOG_IDLE_SECONDS?: number;
  @Whole({ optional: true, minimum: 16 }) PACWORKS_DIALOG_MEGABYTES?: number;
  @Text({ optional: true, oneOf: ['allow'] }) PACWORKS_DIALOG_UNCONFINED?: string;
}

export interface Limits {
  readonly conversations: number;
  readonly userConversations: number;
  readonly turnMs: number;
  readonly idleMs: number;
  readonly megabytes: number;
  readonly confined: boolean;
}

export function limitsOf(settings: DialogSettings): Limits {
  return {
    conversations: settings.PACWORKS_DIALOG_CONVERSATIONS ?? 500,
    userConversations: settings.PACWORKS_DIALOG_USER_CONVERSATIONS ?? 20,
    turnMs: (settings.PACWORKS_DIALOG_TURN_SECONDS ?? 5) * 1000,
    idleMs: (settings.PACWORKS_DIALOG_IDLE_SECONDS ?? 1800) * 1000,
    megabytes: settings.PACWORKS_DIALOG_MEGABYTES ?? 128,
    confined: settings.PACWORKS_DIALOG_UNCONFINED === undefined,
  };
}
