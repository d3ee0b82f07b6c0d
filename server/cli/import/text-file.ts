/** A file as people save it: perhaps gzipped, in UTF-8, UTF-16 or a Windows code page, with or without a byte-order mark. */
import { createReadStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';

/** The file cannot be read as it is, or could be read in two ways. The message says what to do. */
export class ImportError extends Error {}

const GZIP_MAGIC = '\x1f\x8b';
const ZIP_MAGIC = 'PK\x03\x04';
/** In Western text, letters beyond ASCII come one or two at a time. Other code pages put other letters in the places of ¹³¿ and the like. */
const NOT_WESTERN = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xa1-\xac\xaf\xb1\xb3-\xb9\xbc-\xbf\xd7\xf7][a-z]/i;

export class TextFile {
  readonly bytes: number;
  /** How much of it the latest reading has taken. */
  bytesRead = 0;
  private isGzipped = false;

  private constructor(readonly path: string) {
    this.bytes = statSync(path).size;
  }

  static async open(path: string): Promise<TextFile> {
    const file = new TextFile(path);
    const head = await file.head();
    if (head.startsWith(ZIP_MAGIC))
      throw new ImportError('This is a workbook or a ZIP archive. Save it as CSV, or unpack it');
    file.isGzipped = head.startsWith(GZIP_MAGIC);
    return file;
  }

  /** Its first bytes, one in each character. */
  async head(): Promise<string> {
    for await (const chunk of this.chunks()) return chunk.toString('latin1');
    return '';
  }

  chunks(): AsyncIterable<Buffer> {
    const stream = createReadStream(this.path);
    this.bytesRead = 0;
    stream.pause().on('data', () => (this.bytesRead = stream.bytesRead));
    return this.isGzipped ? pipeline(stream, createGunzip(), () => undefined) : stream;
  }

  /** With no byte-order mark. */
  async *text(encoding: string): AsyncGenerator<string> {
    if (!iconv.encodingExists(encoding)) throw new ImportError(`--encoding ${encoding as string} is not known`);
    const decoder = iconv.getDecoder(encoding);
    for await (const chunk of this.chunks()) yield decoder.write(chunk);
    yield decoder.end() ?? '';
  }

  /** UTF-16 is known by its mark or its zero bytes. */
  private async wideEncoding(): Promise<string | undefined> {
    const head = await this.head();
    if (head.startsWith('\xff\xfe') || (head[1] === '\0' && head[0] !== '\0')) return 'utf-16le';
    return head.startsWith('\xfe\xff') || head[0] === '\0' ? 'utf-16be' : undefined;
  }

  async detectEncoding(notice: (text: string) => void): Promise<string> {
    const wide = await this.wideEncoding();
    if (wide) return wide;
    if (await this.isUtf8()) return 'utf-8';
    let line = 1;
    for await (const chunk of this.chunks()) {
      const text = chunk.toString('latin1');
      // What reads as UTF-8 in a file that is not all UTF-8 is a mix of the two.
      const at = text.search(new RegExp(`${NOT_WESTERN.source}|[\\xc2\\xc3][\\x80-\\xbf]`, 'i'));
      line += text.slice(0, at < 0 ? undefined : at).split('\n').length - 1;
      if (at >= 0)
        throw new ImportError(
          `Line ${line} is neither UTF-8 nor Western text. Name the encoding, as in --encoding windows-1251`,
        );
    }
    notice('The file is not UTF-8, and is read as windows-1252. For another code page, give --encoding.');
    return 'windows-1252';
  }

  private async isUtf8(): Promise<boolean> {
    const decoder = new TextDecoder('utf-8', { fatal: true });
    const decodes = (chunk?: Buffer) => {
      try {
        return decoder.decode(chunk, { stream: chunk !== undefined }) !== undefined;
      } catch {
        return false;
      }
    };
    for await (const chunk of this.chunks()) if (!decodes(chunk)) return false;
    return decodes();
  }
}
