/** A script is bytes in the session's character set, and a dump may have any bytes inside its quotes. mysql2 takes text. */
import type { Connection, RowDataPacket } from 'mysql2/promise';
import { DEFAULT_SYNTAX, Lexer } from '../sql/syntax/index.js';
import { charsetOf } from '../sql/values/index.js';

const UTF8 = charsetOf('utf8mb4');

export class StatementDecoder {
  /** Absent after a statement that may have changed it. */
  private isUtf8: boolean | undefined;

  constructor(private readonly connection: Connection) {}

  /** Takes one byte in each character. Returns the text that the driver will send as the same statement. */
  async decode(bytes: string): Promise<string> {
    const isAscii = !/[\x80-\xff]/.test(bytes);
    const needsDecoding = !isAscii && (this.isUtf8 ??= await this.sessionIsUtf8());
    if (/names|char/i.test(bytes) && !/^\s*(insert|replace)\b/i.test(bytes)) this.isUtf8 = undefined;
    if (!needsDecoding) return bytes;
    const text = UTF8.decode(Buffer.from(bytes, 'latin1'));
    return UTF8.findForeign(text) < 0 ? text : withHexStrings(text);
  }

  private async sessionIsUtf8(): Promise<boolean> {
    const [[{ name }]] = await this.connection.query<RowDataPacket[]>('SELECT @@character_set_client AS name LIMIT 1');
    return String(name).startsWith('utf8');
  }
}

/** Writes the strings that are not UTF-8 in hex. */
function withHexStrings(sql: string): string {
  let rewritten = '';
  let copied = 0;
  for (
    const lexer = new Lexer(sql, DEFAULT_SYNTAX, 0);
    lexer.type !== 'end' && lexer.type !== 'invalid';
    lexer.advance()
  ) {
    if (lexer.type === 'name' && UTF8.findForeign(lexer.value) >= 0)
      throw new Error('A name is not UTF-8. Begin the script with SET NAMES');
    if (lexer.type !== 'string' || UTF8.findForeign(lexer.value) < 0) continue;
    rewritten += `${sql.slice(copied, lexer.start)} X'${UTF8.encode(lexer.value).toString('hex')}'`;
    copied = lexer.end;
  }
  return rewritten + sql.slice(copied);
}
