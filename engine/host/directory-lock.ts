/**
 * A lock that dies with its process: a listening Unix socket in the directory.
 *
 * The kernel closes the socket however the process ends, so no process id has to be trusted. Each contender listens
 * under a name of its own and then looks for others that answer. Of two that race, at least one sees the other.
 */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import net from 'node:net';
import { join } from 'node:path';
import { diskError, systemErrorCode } from '../disk.js';
import { EngineError } from '../errors.js';

const PREFIX = 'LOCK-';
const MAX_SOCKET_PATH_BYTES = 103;

export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const name = PREFIX + randomBytes(6).toString('hex');
  const handle = await fs.open(directory, 'r');
  const fits = Buffer.byteLength(join(directory, name)) <= MAX_SOCKET_PATH_BYTES;
  const shortPath = fits ? directory : `/proc/self/fd/${handle.fd}`;
  const server = net.createServer((socket) => socket.destroy()).unref();
  const unlock = async (): Promise<void> => {
    await new Promise((done) => server.close(done));
    await handle.close();
  };

  try {
    await once(server.listen({ path: join(shortPath, name), exclusive: true }), 'listening');
    if (!(await isAlone(shortPath, name))) {
      throw new EngineError('directory-locked', `Another process is using the data directory ${directory}`);
    }
  } catch (error) {
    await unlock();
    throw diskError(error, `lock ${directory}`);
  }
  return unlock;
}

async function isAlone(directory: string, ownName: string): Promise<boolean> {
  for (const name of await fs.readdir(directory)) {
    if (!name.startsWith(PREFIX) || name === ownName) continue;
    if (await answers(join(directory, name))) return false;
    await fs.rm(join(directory, name), { force: true });
  }
  // A rival that called between our bind and our listen has taken our socket for a dead one.
  return (await fs.readdir(directory)).includes(ownName);
}

async function answers(path: string): Promise<boolean> {
  const socket = net.connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    const code = systemErrorCode(error);
    return code !== 'ECONNREFUSED' && code !== 'ENOENT';
  } finally {
    socket.destroy();
  }
}
