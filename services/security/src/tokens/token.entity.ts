import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('tokens')
export class Token {
  @PrimaryColumn('uuid') id!: string;
  @Column('text', { name: 'user_id' }) user!: string;
  @Column('text', { nullable: true }) issuer!: string | null;
  @Column('timestamptz') expires!: Date;
  @Column('boolean', { default: false }) revoked!: boolean;
}

@Entity('signing_keys')
export class SigningKey {
  @PrimaryColumn('text') id!: string;
  @Column('text', { name: 'private_key' }) privateKey!: string;
  @Column({ type: 'timestamptz', insert: false }) created!: Date;
}
