/** Types as they are written, with synonyms folded. Their lengths are not yet checked. */

export type TypeName =
  | 'tinyint'
  | 'smallint'
  | 'mediumint'
  | 'int'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'double'
  | 'bit'
  | 'char'
  | 'varchar'
  | 'tinytext'
  | 'text'
  | 'mediumtext'
  | 'longtext'
  | 'binary'
  | 'varbinary'
  | 'tinyblob'
  | 'blob'
  | 'mediumblob'
  | 'longblob'
  | 'enum'
  | 'set'
  | 'json'
  | 'date'
  | 'time'
  | 'datetime'
  | 'timestamp'
  | 'year'
  | 'vector'
  | 'geometry'
  | 'point'
  | 'linestring'
  | 'polygon'
  | 'multipoint'
  | 'multilinestring'
  | 'multipolygon'
  | 'geomcollection';

/** The type of a column, variable or parameter. BOOLEAN is `tinyint(1)`; REAL is `double`. */
export interface DataType {
  readonly name: TypeName;
  /** The first number in parentheses: a length, a width, a precision or the digits of a second. */
  readonly length?: number;
  readonly scale?: number;
  readonly unsigned?: boolean;
  readonly zerofill?: boolean;
  readonly members?: readonly string[];
  /** Names of character sets and collations are in lower case. */
  readonly charset?: string;
  readonly collation?: string;
  /** The attribute BINARY, which asks for the character set's `_bin` collation. */
  readonly binaryCollation?: boolean;
}

export interface CastType {
  readonly name:
    | 'signed'
    | 'unsigned'
    | 'decimal'
    | 'float'
    | 'double'
    | 'char'
    | 'binary'
    | 'date'
    | 'time'
    | 'datetime'
    | 'year'
    | 'json';
  readonly length?: number;
  readonly scale?: number;
  readonly charset?: string;
}
