import { open, realpath } from 'node:fs/promises';
import { resolve, sep } from 'node:path';
import { systemErrorCode } from '../../../../engine/index.js';
import type { ClientFile, Frame } from '../../context.js';
import { fileNotFound } from '../../errors/load.js';
import { preventedByOption } from '../../errors/session.js';
import { awaited, type Task } from '../../task.js';

const CHUNK_BYTES = 256 * 1024;

/** Only a file within the folder that `secure_file_priv` names, wherever links lead. A relative path starts there. */
export function* openServerFile(path: string, frame: Frame): Task<ClientFile> {
  const folder = frame.session.variable('secure_file_priv');
  const refusal = preventedByOption('--secure-file-priv');
  const isWithin = (root: string, file: string) => file.startsWith(root.endsWith(sep) ? root : root + sep);
  if (typeof folder !== 'string' || folder === '' || !isWithin(resolve(folder), resolve(folder, path))) throw refusal;

  const attempt = <T>(operation: Promise<T>) =>
    awaited(
      operation.catch((error: unknown) => Promise.reject(fileNotFound(path, systemErrorCode(error) ?? 'unreadable'))),
    );
  const [root, real] = yield* attempt(Promise.all([realpath(folder), realpath(resolve(folder, path))]));
  if (!isWithin(root, real)) throw refusal;
  const handle = yield* attempt(open(real));
  frame.defer(() => void handle.close().catch(() => undefined));
  return {
    *read() {
      const { buffer, bytesRead } = yield* attempt(handle.read(Buffer.allocUnsafe(CHUNK_BYTES)));
      return bytesRead > 0 ? buffer.subarray(0, bytesRead) : undefined;
    },
  };
}
