import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('libraries')
export class Library {
  @PrimaryColumn('text') code!: string;
  @Column('text', { nullable: true }) parent!: string | null;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('integer', { name: 'deleted_in', nullable: true }) deletedIn!: number | null;
}

@Entity('sessions')
export class Session {
  @PrimaryColumn('integer') number!: number;
  @Column('bigint', { transformer: { to: (value: number) => value, from: Number } }) revision!: number;
  @Column('text', { nullable: true }) comment!: string | null;
  @Column('text', { name: 'user_id' }) user!: string;
  @Column({ type: 'timestamptz', insert: false }) frozen!: Date;
}
