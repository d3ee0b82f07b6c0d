/** The rows of a query as a file, in constant memory. */
import { createGzip } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { callerOf } from '../caller.js';
import { type Json, printJson } from '../json.js';
import { kindOf } from '../sql/datasets.js';
import { objectOf, type ResultField, type Sql, uniqueNames } from '../sql/runner.js';
import { Outlet } from '../streams.js';
import { type FileWriter, textOf } from './file-writer.js';
import { parquetWriter } from './parquet.js';
import { workbookWriter } from './workbook.js';

export const FORMAT = z.enum(['csv', 'json', 'jsonl', 'ndjson', 'parquet', 'excel', 'xlsx']);
/** Not one that could itself begin a formula, or be part of a number. */
export const DELIMITER = z.enum([',', ';', '|', '\t']);

export interface ExportOptions {
  readonly format: z.infer<typeof FORMAT>;
  readonly name: string;
  readonly delimiter: string;
  readonly hasHeader: boolean;
  readonly isCompressed: boolean;
}

interface Format {
  readonly extension: string;
  readonly type: string;
  start(fields: readonly ResultField[], options: ExportOptions): FileWriter;
}

const LINES: Format = {
  extension: 'jsonl',
  type: 'application/x-ndjson',
  start: (fields) => jsonWriter(fields, '', '\n', '\n'),
};
const WORKBOOK: Format = {
  extension: 'xlsx',
  type: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  start: (fields, { hasHeader }) => workbookWriter(fields, hasHeader),
};
const FORMATS: Record<ExportOptions['format'], Format> = {
  csv: { extension: 'csv', type: 'text/csv; charset=utf-8', start: csvWriter },
  json: { extension: 'json', type: 'application/json', start: (fields) => jsonWriter(fields, '[', ',\n', ']\n') },
  jsonl: LINES,
  ndjson: LINES,
  parquet: { extension: 'parquet', type: 'application/vnd.apache.parquet', start: parquetWriter },
  excel: WORKBOOK,
  xlsx: WORKBOOK,
};

export function sendExport(reply: FastifyReply, statement: Sql, options: ExportOptions): Promise<FastifyReply> {
  const { runner } = callerOf(reply.request);
  const format = FORMATS[options.format];
  const headers = {
    'content-type': format.type,
    'content-disposition': `attachment; filename="${options.name.replace(/[^\w.-]/g, '_')}.${format.extension}"`,
    ...(options.isCompressed && { 'content-encoding': 'gzip' }),
  };
  const outlet = new Outlet(reply, headers, options.isCompressed ? createGzip : undefined);
  let file: FileWriter | undefined;
  runner.timeoutMs = 0;
  return outlet.fill(async () => {
    await runner.stream(statement, {
      begin: (fields) => (file ??= format.start(fields, options)),
      write: (rows) => outlet.write(file!.add(rows)),
    });
    await outlet.write(file?.finish() ?? '');
  });
}

function jsonWriter(fields: readonly ResultField[], opening: string, separator: string, closing: string): FileWriter {
  const names = uniqueNames(fields);
  let isEmpty = true;
  return {
    add(rows) {
      const text = (isEmpty ? opening : separator) + rows.map((row) => printJson(objectOf(names, row))).join(separator);
      isEmpty = false;
      return text;
    },
    finish: () => (isEmpty ? opening && opening + closing : closing),
  };
}

/** NULL is an empty field, and empty text is quoted. */
function csvWriter(fields: readonly ResultField[], { delimiter, hasHeader }: ExportOptions): FileWriter {
  const isNumber = fields.map(({ type }) => ['integer', 'decimal', 'float'].includes(kindOf(type)));
  const cell = (value: Json, at: number) =>
    value === null ? null : isNumber[at] ? textOf(value) : harmless(textOf(value));
  // A spreadsheet may split by another delimiter than ours, and must not find a formula inside a field either.
  const lines = (rows: (string | null)[][]) =>
    stringify(rows, { delimiter, record_delimiter: 'windows', quoted_match: /^$|[,;|\t\r\n]/ });
  let header = hasHeader ? lines([fields.map(({ name }) => harmless(name))]) : '';
  const add = (rows: readonly Json[][]) => {
    const text = header + lines(rows.map((row) => row.map(cell)));
    header = '';
    return text;
  };
  return { add, finish: () => add([]) };
}

/** A spreadsheet takes text for a formula by its first sign. An apostrophe before that makes it text. */
function harmless(text: string): string {
  return /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
}
