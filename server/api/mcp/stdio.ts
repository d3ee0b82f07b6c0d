/** MCP's messages as lines of the standard streams. The SDK's own transport would round a long number, such as a key. */
import { createInterface } from 'node:readline';
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js';
import { ErrorCode, JSONRPCMessageSchema } from '@modelcontextprotocol/sdk/types.js';
import { messageOf } from '../../../engine/index.js';
import { parseJson } from '../json.js';

export function stdioTransport(): Transport {
  const send = (message: object) =>
    new Promise<void>((sent) => process.stdout.write(`${JSON.stringify(message)}\n`, () => sent()));
  const receive = (line: string) => {
    if (line.trim() === '') return;
    try {
      transport.onmessage?.(JSONRPCMessageSchema.parse(parseJson(line)));
    } catch (error) {
      void send({ jsonrpc: '2.0', id: null, error: { code: ErrorCode.ParseError, message: messageOf(error) } });
    }
  };
  const transport: Transport = {
    start: () => Promise.resolve(void createInterface({ input: process.stdin }).on('line', receive)),
    send,
    close: () => Promise.resolve(transport.onclose?.()),
  };
  return transport;
}
