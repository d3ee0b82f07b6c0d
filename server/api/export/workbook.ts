/**
 * An Excel workbook, written as it goes. The libraries for this keep a workbook in memory, or cannot be held back by a
 * slow reader. Text is stored as inline strings, which are never formulas.
 */
import { strToU8, Zip, ZipDeflate } from 'fflate';
import { invalid } from '../errors.js';
import type { Json } from '../json.js';
import { kindOf } from '../sql/datasets.js';
import type { ResultField } from '../sql/runner.js';
import { type FileWriter, textOf } from './file-writer.js';

const MAX_SHEET_ROWS = 1_048_576;
const MAX_CELL_LENGTH = 32_767;
/** Excel rounds a number of more digits. */
const MAX_DIGITS = 15;
/** Without Zip64, sizes and offsets have 32 bits. */
const MAX_BYTES = 2 ** 32 - 2 ** 24;

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

export function workbookWriter(fields: readonly ResultField[], hasHeader: boolean): FileWriter {
  const isNumber = fields.map(({ type }) => ['integer', 'decimal', 'float'].includes(kindOf(type)));
  const header = hasHeader
    ? [
        rowText(
          fields.map(({ name }) => name),
          [],
        ),
      ]
    : [];
  const archive = new Archive();
  let sheets = 0;
  let sheetRows = 0;

  const startSheet = () => {
    if (sheets > 0) archive.write('</sheetData></worksheet>', true);
    archive.start(`xl/worksheets/sheet${++sheets}.xml`);
    archive.write(`${DECLARATION}<worksheet ${MAIN}><sheetData>${header.join('')}`);
    sheetRows = header.length;
  };
  startSheet();
  return {
    add(rows) {
      for (let written = 0; written < rows.length;) {
        if (sheetRows === MAX_SHEET_ROWS) startSheet();
        const part = rows.slice(written, written + MAX_SHEET_ROWS - sheetRows);
        archive.write(part.map((row) => rowText(row, isNumber)).join(''));
        written += part.length;
        sheetRows += part.length;
      }
      return archive.take();
    },
    finish() {
      archive.write('</sheetData></worksheet>', true);
      for (const [path, xml] of Object.entries(indexParts(sheets))) archive.start(path).write(DECLARATION + xml, true);
      return archive.end();
    },
  };
}

class Archive {
  private readonly chunks: Uint8Array[] = [];
  private readonly zip = new Zip((error, chunk) => {
    if (error) throw error;
    this.chunks.push(chunk);
  });
  private file!: ZipDeflate;
  private bytes = 0;

  start(path: string): this {
    this.zip.add((this.file = new ZipDeflate(path, { level: 1 })));
    return this;
  }

  write(text: string, isLast = false): void {
    const bytes = strToU8(text);
    if ((this.bytes += bytes.length) > MAX_BYTES)
      throw invalid('The rows are too many for a workbook. Use CSV or Parquet');
    this.file.push(bytes, isLast);
  }

  take(): Uint8Array {
    return Buffer.concat(this.chunks.splice(0));
  }

  end(): Uint8Array {
    this.zip.end();
    return this.take();
  }
}

function rowText(row: readonly Json[], isNumber: readonly boolean[]): string {
  const cells = row.map((value, at) => {
    if (value === null) return '<c/>';
    const text = textOf(value);
    const fits =
      isNumber[at] &&
      (!Number.isInteger(value) && typeof value === 'number' ? true : text.replace(/\D/g, '').length <= MAX_DIGITS);
    if (fits) return `<c><v>${text}</v></c>`;
    if (text.length > MAX_CELL_LENGTH)
      throw invalid(`A cell of a workbook holds at most ${MAX_CELL_LENGTH} characters. Use CSV or Parquet`);
    return `<c t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
  });
  return `<row>${cells.join('')}</row>`;
}

/** What XML cannot hold is written `_x0000_`, and so is the underscore of text that looks like that. */
function escaped(text: string): string {
  const hex = (character: string) => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text
    .replace(/[^\t\n -\ufffd]|_(?=x[\da-f]{4}_)/gi, (each) => `_x${hex(each)}_`)
    .replace(/[&<>]/g, (each) => `&#${each.charCodeAt(0)};`);
}

function indexParts(sheets: number): Record<string, string> {
  const each = (print: (number: number) => string) => Array.from({ length: sheets }, (_, at) => print(at + 1)).join('');
  const relationships = (items: string) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items}</Relationships>`;
  return {
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${each((n) => `<sheet name="Sheet${n}" sheetId="${n}" r:id="s${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships(
      each((n) => `<Relationship Id="s${n}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${n}.xml"/>`),
    ),
    '_rels/.rels': relationships(`<Relationship Id="w" Type="${RELATIONS}/officeDocument" Target="xl/workbook.xml"/>`),
    '[Content_Types].xml': [
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      `<Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>`,
      each((n) => `<Override PartName="/xl/worksheets/sheet${n}.xml" ContentType="${TYPE}.worksheet+xml"/>`),
      '</Types>',
    ].join(''),
  };
}
