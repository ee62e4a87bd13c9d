import { Column, Entity, PrimaryColumn } from 'typeorm';

/** The realm that guards Pacworks itself. */
export const LOCAL = 'local';

@Entity('users')
export class User {
  @PrimaryColumn('text') realm!: string;
  @PrimaryColumn('text') id!: string;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('boolean', { default: false }) special!: boolean;
  @Column('boolean', { default: false }) auditor!: boolean;
  @Column('boolean', { default: false }) revoked!: boolean;
  @Column('text', { name: 'password_hash', nullable: true }) passwordHash!: string | null;
}
