import type { DiagnosticMessage, JobState } from '#contracts';
import type { Style } from '#generator';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A check only finds out what is out of date; a regeneration also makes it again. */
export type Purpose = 'generate' | 'regenerate' | 'check';

const BIGINT = { to: (value: number): number => value, from: Number };

@Entity('jobs')
export class Job {
  @PrimaryColumn('uuid') id!: string;
  @Column({ type: 'bigint', insert: false, transformer: BIGINT }) number!: number;
  @Column('integer') context!: number;
  @Column('text') purpose!: Purpose;
  @Column('boolean') automatic!: boolean;
  @Column('text') library!: string;
  @Column('text', { nullable: true }) session!: string | null;
  @Column('text', { name: 'session_stamp' }) sessionStamp!: string;
  @Column('bigint', { transformer: BIGINT }) revision!: number;
  @Column('text', { array: true }) codes!: string[];
  @Column('text') style!: Style;
  @Column('boolean') stamped!: boolean;
  @Column('text', { name: 'user_id' }) user!: string;
  @Column('text', { nullable: true }) issuer!: string | null;
  @Column('text', { nullable: true }) traceparent!: string | null;
  @Column('text') state!: JobState;
  /** Its context's, when it was planned. */
  @Column('integer', { nullable: true }) epoch!: number | null;
  @Column('integer', { default: 0 }) done!: number;
  @Column('integer', { default: 0 }) total!: number;
  @Column('json', { default: [] }) diagnostics!: DiagnosticMessage[];
  @Column('timestamptz') created!: Date;
}
