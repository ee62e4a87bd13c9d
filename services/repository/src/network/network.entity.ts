import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('libraries')
export class Library {
  @PrimaryColumn('text') code!: string;
  @Column('text', { nullable: true }) parent!: string | null;
}

@Entity('sessions')
export class Session {
  @PrimaryColumn('integer') number!: number;
  @Column('bigint', { transformer: { to: (value: number) => value, from: Number } }) revision!: number;
  @Column('text', { nullable: true }) comment!: string | null;
  @Column('text', { name: 'user_id' }) user!: string;
}
