export type IncidentKind =
  | 'damaged-file'
  | 'damaged-object'
  | 'damaged-log'
  | 'worker-crash'
  | 'disk-pressure'
  | 'memory-pressure'
  | 'unusual-rate';

/** Something that went wrong, and what was done about it. */
export interface Incident {
  readonly kind: IncidentKind;
  /** Such as the name of an SSTable's file, or of a rate. */
  readonly subject: string;
  readonly cause: string;
  readonly action: string;
  /** `mended` has been verified. `noted` calls for no action, or for one that only people can judge. */
  readonly outcome: 'mended' | 'unmended' | 'noted';
}
