/**
 * A lock that dies with its process: a listening Unix socket in the directory.
 *
 * The kernel closes the socket however the process ends, so no process id has to be trusted. Each contender listens
 * under a name of its own and then looks for others that answer. Of two that race, at least one sees the other.
 *
 * A socket answers only on the machine that made it. So its name also tells which run of which kernel that was, and on
 * a file system that machines share, the socket of another counts as alive.
 */
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import net from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { diskError, systemErrorCode } from '../disk.js';
import { EngineError } from '../errors.js';

const PREFIX = 'LOCK-';
const MAX_SOCKET_PATH_BYTES = 103;
const BOOT_DIGITS = 6;
const RANDOM_BYTES = 3;
/** What Linux's `statfs` gives for NFS, CIFS, SMB2, CephFS, Lustre, GFS2 and OCFS2. */
const SHARED_FILE_SYSTEMS = [0x6969, 0xff534d42, 0xfe534d42, 0x00c36400, 0x0bd00bd0, 0x01161970, 0x7461636f];

export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const ownPrefix = PREFIX + (await bootMark());
  const name = ownPrefix + randomBytes(RANDOM_BYTES).toString('hex');
  const fits = Buffer.byteLength(join(directory, name)) <= MAX_SOCKET_PATH_BYTES;
  if (!fits && process.platform !== 'linux') {
    throw new EngineError('invalid', `The path ${directory} is too long for the Unix socket that locks it`);
  }
  const handle = await fs.open(directory, 'r');
  const shortPath = fits ? directory : `/proc/self/fd/${handle.fd}`;
  const server = net.createServer((socket) => socket.destroy()).unref();
  const unlock = async (): Promise<void> => {
    await new Promise((done) => server.close(done));
    await handle.close();
  };

  try {
    await once(server.listen({ path: join(shortPath, name), exclusive: true }), 'listening');
    await refuseOtherMachines(directory, ownPrefix);
    if (!(await isAlone(shortPath, name))) {
      throw new EngineError('directory-locked', `Another process is using the data directory ${directory}`);
    }
  } catch (error) {
    await unlock();
    throw diskError(error, `lock ${directory}`);
  }
  return unlock;
}

async function bootMark(): Promise<string> {
  const id = await fs.readFile('/proc/sys/kernel/random/boot_id', 'latin1').catch(hostname);
  return createHash('sha256').update(id).digest('hex').slice(0, BOOT_DIGITS);
}

async function refuseOtherMachines(directory: string, ownPrefix: string): Promise<void> {
  const other = (await fs.readdir(directory)).find((name) => name.startsWith(PREFIX) && !name.startsWith(ownPrefix));
  if (other === undefined || !SHARED_FILE_SYSTEMS.includes((await fs.statfs(directory)).type >>> 0)) return;
  const advice = `If none is, remove ${join(directory, other)}`;
  throw new EngineError('directory-locked', `Another machine may be using the data directory ${directory}. ${advice}`);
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
