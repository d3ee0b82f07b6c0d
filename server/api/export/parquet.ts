import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { type Json, printJson } from '../json.js';
import { kindOf } from '../sql/datasets.js';
import { type ResultField, uniqueNames } from '../sql/runner.js';
import { type FileWriter, textOf } from './file-writer.js';

/** A row group is held in memory, and is encoded without a pause. */
const GROUP_ROWS = 8192;
const GROUP_BYTES = 4 * 2 ** 20;
const MAX_DECIMAL_DIGITS = 38;

interface Encoding {
  readonly element: Omit<SchemaElement, 'name'>;
  convert(value: Json): unknown;
}

export function parquetWriter(fields: readonly ResultField[]): FileWriter {
  const encodings = fields.map(({ type }) => encodingOf(type));
  const names = uniqueNames(fields);
  const elements = encodings.map(({ element }, at): SchemaElement => ({
    ...element,
    name: names[at],
    repetition_type: 'OPTIONAL',
  }));
  const writer = new ByteWriter();
  const parquet = new ParquetWriter({ writer, schema: [{ name: 'root', num_children: fields.length }, ...elements] });
  let group: Json[][] = [];
  let groupBytes = 0;

  const writeGroup = () => {
    const columnData = encodings.map((encoding, at) => ({
      name: names[at],
      data: group.map((row) => (row[at] === null ? null : encoding.convert(row[at]))),
    }));
    if (group.length > 0) void parquet.write({ columnData, rowGroupSize: group.length });
    [group, groupBytes] = [[], 0];
  };
  const takeBytes = () => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  return {
    add(rows) {
      for (const row of rows) {
        group.push(row);
        for (const value of row) groupBytes += typeof value === 'string' ? value.length : 8;
      }
      if (group.length >= GROUP_ROWS || groupBytes >= GROUP_BYTES) writeGroup();
      return takeBytes();
    },
    finish() {
      writeGroup();
      void parquet.finish();
      return takeBytes();
    },
  };
}

/** Times stay text, since Parquet has none for a zero date. So does a DECIMAL that is wider than most readers take. */
function encodingOf(type: string): Encoding {
  const [, precision, scale] = /^decimal\((\d+),(\d+)/.exec(type)?.map(Number) ?? [];
  if (precision <= MAX_DECIMAL_DIGITS) {
    const element = {
      type: 'FIXED_LEN_BYTE_ARRAY',
      type_length: 16,
      converted_type: 'DECIMAL',
      precision,
      scale,
    } as const;
    return { element, convert: (value) => BigInt(textOf(value).replace('.', '')) };
  }
  switch (kindOf(type)) {
    case 'integer':
      return {
        element: { type: 'INT64', converted_type: /unsigned|^bit/.test(type) ? 'UINT_64' : undefined },
        convert: (value) => BigInt(textOf(value)),
      };
    case 'float':
      return { element: { type: 'DOUBLE' }, convert: (value) => value };
    case 'bytes':
      return { element: { type: 'BYTE_ARRAY' }, convert: (value) => Buffer.from(value as string, 'base64') };
    default:
      return { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, convert: type === 'json' ? printJson : textOf };
  }
}
