/** LOAD DATA LOCAL: we name a file, and the client sends it in packets, the last of which is empty. */
import type { ClientFile } from '../sql/context.js';
import type { Task } from '../sql/task.js';
import type { Channel } from './channel.js';
import { Reply } from './constants.js';

export class ClientFiles {
  /** Whether the client has more of a file to send, before it will read a reply. */
  isSending = false;

  constructor(
    private readonly channel: Channel,
    private readonly limits: { readonly maxPacketBytes: number },
  ) {}

  request(path: string): ClientFile {
    this.channel.writer.begin().uint8(Reply.sendFile).bytes(Buffer.from(path)).end();
    this.isSending = true;
    return { read: () => this.read() };
  }

  /** Drops what the statement left unread. */
  *finish(): Task<void> {
    while (this.isSending) yield* this.read();
  }

  private *read(): Task<Buffer | undefined> {
    if (!this.isSending) return undefined;
    const chunk = (yield* this.channel.read(this.limits.maxPacketBytes)).rest();
    this.isSending = chunk.length > 0;
    return this.isSending ? chunk : undefined;
  }
}
