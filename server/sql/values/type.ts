/** Types are plain data, so the catalog stores them as they are. */

/** The name of a collation, which also names its character set. `binary` makes a string a byte string. */
export type CollationName = string;

export interface IntegerType {
  readonly kind: 'integer';
  readonly bytes: 1 | 2 | 3 | 4 | 8;
  readonly unsigned: boolean;
  /** The display width, where it is declared or known to be less than the type's. */
  readonly width?: number;
  readonly zerofill?: boolean;
}

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
  readonly unsigned: boolean;
}

export interface FloatType {
  readonly kind: 'float';
  readonly bytes: 4 | 8;
  readonly unsigned: boolean;
  readonly precision?: number;
  /** Digits shown after the point, where that is fixed. */
  readonly scale?: number;
}

export interface StringType {
  readonly kind: 'string';
  /** With the binary collation these are BINARY, VARBINARY and the BLOBs. */
  readonly form: 'char' | 'varchar' | 'text';
  /** The most that it holds: characters, or bytes for the form `text`. */
  readonly length: number;
  readonly collation: CollationName;
  /** As COERCIBILITY() gives it. Absent for a column, whose is 2. */
  readonly coercibility?: number;
  /** A hex or bit literal, which is a number where one is wanted. */
  readonly numeric?: boolean;
  /** A VECTOR, which is a VARBINARY of whole 32-bit floats. */
  readonly isVector?: boolean;
}

export interface EnumType {
  readonly kind: 'enum' | 'set';
  readonly members: readonly string[];
  readonly collation: CollationName;
}

export interface TimeType {
  readonly kind: 'time' | 'datetime' | 'timestamp';
  /** Digits of a second, 0 to 6. */
  readonly fraction: number;
}

export type SqlType =
  | IntegerType
  | DecimalType
  | FloatType
  | StringType
  | EnumType
  | TimeType
  | { readonly kind: 'bit'; readonly bits: number }
  | { readonly kind: 'geometry'; readonly shape: string }
  | { readonly kind: 'null' | 'date' | 'year' | 'json' };

export const NULL_TYPE: SqlType = { kind: 'null' };
export const BOOLEAN: IntegerType = { kind: 'integer', bytes: 8, unsigned: false, width: 1 };
export const BIGINT: IntegerType = { kind: 'integer', bytes: 8, unsigned: false };
export const UNSIGNED_BIGINT: IntegerType = { kind: 'integer', bytes: 8, unsigned: true };
export const DOUBLE: FloatType = { kind: 'float', bytes: 8, unsigned: false };
export const DATE: SqlType = { kind: 'date' };
export const YEAR: SqlType = { kind: 'year' };
export const JSON_TYPE: SqlType = { kind: 'json' };

/** The shapes of GEOMETRY, in the order of their codes in well-known binary, from 1. */
export const SHAPES = [
  'point',
  'linestring',
  'polygon',
  'multipoint',
  'multilinestring',
  'multipolygon',
  'geomcollection',
] as const;
