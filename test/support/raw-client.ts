/** A MySQL client that sends exactly the bytes that a test asks for, which no driver would. */
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { Capability, Command } from '../../server/protocol/constants.js';

export const BASIC_CAPABILITIES = Capability.protocol41 | Capability.secureConnection | Capability.pluginAuth;

export function bytes(...parts: (number | string | Buffer | readonly number[])[]): Buffer {
  return Buffer.concat(parts.map((part) => Buffer.from(typeof part === 'number' ? [part] : (part as string))));
}

export function littleEndian(value: number, width = 4): Buffer {
  const buffer = Buffer.alloc(width);
  buffer.writeUIntLE(value, 0, width);
  return buffer;
}

export function packet(payload: Buffer, sequence = 0): Buffer {
  return bytes(littleEndian(payload.length, 3), sequence, payload);
}

export function errorCodeOf(payload: Buffer | undefined): number | undefined {
  return payload?.[0] === 0xff ? payload.readUInt16LE(1) : undefined;
}

export class RawClient {
  readonly socket: Socket;
  private received = Buffer.alloc(0);

  constructor(port: number) {
    this.socket = connect(port, '127.0.0.1').setNoDelay();
    this.socket.on('data', (chunk) => {
      this.received = Buffer.concat([this.received, chunk]);
      this.socket.emit('progress');
    });
    this.socket.on('close', () => this.socket.emit('progress')).on('error', () => {});
  }

  static async loggedIn(port: number, capabilities = 0, collation = 255): Promise<RawClient> {
    const client = new RawClient(port);
    await client.answerGreeting(capabilities, collation);
    if ((await client.read())?.[0] !== 0) throw new Error('The login was refused');
    return client;
  }

  /** As root, with no password. */
  async answerGreeting(capabilities = 0, collation = 255, plugin = 'mysql_native_password'): Promise<void> {
    await this.read();
    const head = bytes(littleEndian(BASIC_CAPABILITIES | capabilities), littleEndian(0), collation, Buffer.alloc(23));
    this.send(bytes(head, 'root\0', 0, `${plugin}\0`), 1);
  }

  send(payload: Buffer, sequence = 0): void {
    this.socket.write(packet(payload, sequence));
  }

  /** The next payload, or nothing once the server has hung up. */
  async read(): Promise<Buffer | undefined> {
    while (this.received.length < 4 || this.received.length < 4 + this.received.readUIntLE(0, 3)) {
      if (this.socket.closed) return undefined;
      await once(this.socket, 'progress').catch(() => {});
    }
    const payload = this.received.subarray(4, 4 + this.received.readUIntLE(0, 3));
    this.received = this.received.subarray(4 + payload.length);
    return payload;
  }

  /** Sends a command, and reads `count` packets. */
  async exchange(payload: Buffer, count = 1): Promise<Buffer[]> {
    this.send(payload);
    const replies: Buffer[] = [];
    while (replies.length < count) replies.push((await this.read()) ?? Buffer.alloc(0));
    return replies;
  }

  query(sql: string | Buffer, count = 1): Promise<Buffer[]> {
    return this.exchange(bytes(Command.query, sql), count);
  }
}
