import type { DiagnosticMessage, JobState } from '#contracts';
import type { Style } from '#generator';
import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('jobs')
export class Job {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') library!: string;
  @Column('text', { nullable: true }) session!: string | null;
  @Column('text', { name: 'session_stamp' }) sessionStamp!: string;
  @Column('bigint', { transformer: { to: (value: number) => value, from: Number } }) revision!: number;
  @Column('text', { array: true }) codes!: string[];
  @Column('text') style!: Style;
  @Column('boolean') stamped!: boolean;
  @Column('text', { name: 'user_id' }) user!: string;
  @Column('text', { nullable: true }) issuer!: string | null;
  @Column('text', { nullable: true }) traceparent!: string | null;
  @Column('text') state!: JobState;
  @Column('integer', { default: 0 }) attempt!: number;
  @Column('integer', { default: 0 }) done!: number;
  @Column('integer', { default: 0 }) total!: number;
  @Column('json', { default: [] }) diagnostics!: DiagnosticMessage[];
  @Column('timestamptz') created!: Date;
}
