import type { TextFormat } from '../ast/query.js';
import type { Parser } from '../parser.js';
import type { Draft } from './nodes.js';

/** The FIELDS and LINES clauses of LOAD DATA and INTO OUTFILE. */
export function textFormat(parser: Parser): TextFormat {
  const format: Draft<TextFormat> = {};
  if (parser.acceptAny('FIELDS', 'COLUMNS')) {
    do fieldOption(parser, format);
    while (parser.atAny('TERMINATED', 'OPTIONALLY', 'ENCLOSED', 'ESCAPED'));
  }
  if (parser.accept('LINES')) {
    do {
      const option = parser.phrase('starting by', 'terminated by');
      format[option === 'starting by' ? 'linePrefix' : 'lineTerminator'] = parser.bytes();
    } while (parser.atAny('STARTING', 'TERMINATED'));
  }
  return format;
}

function fieldOption(parser: Parser, format: Draft<TextFormat>): void {
  const option = parser.phrase('terminated by', 'escaped by', 'enclosed by', 'optionally enclosed by');
  if (option === 'terminated by') format.fieldTerminator = parser.bytes();
  else if (option === 'escaped by') format.escape = parser.bytes();
  else format.enclosure = parser.bytes();
  if (option === 'optionally enclosed by') format.optionallyEnclosed = true;
}
