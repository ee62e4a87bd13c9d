import { event, type EventType } from '../contract';
import { Text, Whole } from '../message';

export class DsmsNotice {
  @Text() user!: string;
  @Text() product!: string;
  @Text({ optional: true }) subsidiary?: string;
  @Text({ description: 'The number of an event or a change, SITE*001, or a library.' }) id!: string;
  @Text({ optional: true }) status?: string;
  @Text({ optional: true, description: 'The part written, when it is not the definition.' }) part?: string;
  @Text({ optional: true }) library?: string;
  @Text({ optional: true }) session?: string;
  @Whole({ optional: true, description: "The repository's revision." }) revision?: number;
}

function notice(name: string, summary: string): EventType<DsmsNotice> {
  return event('change-control', name, DsmsNotice, summary);
}

export const siteCreated = notice('site.created', 'A site was defined.');
export const siteUpdated = notice('site.updated', "A site's definition or lines changed.");
export const siteDeleted = notice('site.deleted', 'A site was deleted.');
export const eventCreated = notice('event.created', 'A request was recorded.');
export const eventUpdated = notice('event.updated', "An event's definition or texts changed.");
export const eventClosed = notice('event.closed', 'An event got its date closed.');
export const changeCreated = notice('change.created', 'A change was opened.');
export const changeUpdated = notice('change.updated', "A change's definition or lines changed.");
export const changeClosed = notice('change.closed', 'A change was closed. No write under it follows.');
export const changeApproved = notice('change.approved', 'A user approved a change, at that revision.');
export const approvalWithdrawn = notice('approval.withdrawn', 'A user took an approval back.');
export const approvalVoided = notice('approval.voided', "The content changed after this user's approval.");
export const changePromoted = notice('change.promoted', "A change's lines were carried to a library.");
export const changeBackedOut = notice('change.backed-out', "A change's lines were taken out of a library.");
export const emergencyUsed = notice('emergency.used', 'Lines were written under change 999999.');
export const libraryLocked = notice('library.locked', 'A library lock was made or changed.');
export const libraryUnlocked = notice('library.unlocked', 'A library left change control.');
