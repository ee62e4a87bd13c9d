import { Column, Entity, PrimaryColumn } from 'typeorm';

export const ACCESS_LEVELS = ['NONE', 'EXECUTE', 'READ', 'UPDATE', 'CONTROL', 'ALTER'] as const;
export type AccessLevel = (typeof ACCESS_LEVELS)[number];

@Entity('profiles')
export class Profile {
  @PrimaryColumn('text') realm!: string;
  @PrimaryColumn('text') class!: string;
  @PrimaryColumn('text') name!: string;
  @Column('text') owner!: string;
  @Column('text', { default: 'NONE' }) uacc!: AccessLevel;
}

@Entity('permits')
export class Permit {
  @PrimaryColumn('text') realm!: string;
  @PrimaryColumn('text') class!: string;
  @PrimaryColumn('text') profile!: string;
  @PrimaryColumn('text') id!: string;
  @Column('text') access!: AccessLevel;
}
