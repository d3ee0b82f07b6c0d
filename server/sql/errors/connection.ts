/** Errors of the connection and of the packets on it. */
import { sqlError } from './define.js';

export const tooManyConnections = sqlError(1040, '08004', () => 'Too many connections');
export const badHandshake = sqlError(1043, '08S01', () => 'Bad handshake');
export const accessDenied = sqlError(
  1045,
  '28000',
  (user: string, host: string, usedPassword: boolean) =>
    `Access denied for user '${user}'@'${host}' (using password: ${usedPassword ? 'YES' : 'NO'})`,
);
export const unknownCommand = sqlError(1047, '08S01', () => 'Unknown command');
export const shuttingDown = sqlError(1053, '08S01', () => 'Server shutdown in progress');
export const packetTooLarge = sqlError(1153, '08S01', () => "Got a packet bigger than 'max_allowed_packet' bytes");
export const packetsOutOfOrder = sqlError(1156, '08S01', () => 'Got packets out of order');
export const connectionLost = sqlError(1158, '08S01', () => 'Got an error reading communication packets');
export const readTimedOut = sqlError(1159, '08S01', () => 'Got timeout reading communication packets');
export const unknownStatement = sqlError(
  1243,
  'HY000',
  (name: string | number, command: string) => `Unknown prepared statement handler (${name}) given to ${command}`,
);
export const tooManyPlaceholders = sqlError(1390, 'HY000', () => 'Prepared statement contains too many placeholders');
export const noOpenCursor = sqlError(1421, 'HY000', (id: number) => `The statement (${id}) has no open cursor.`);
export const tooManyStatements = sqlError(
  1461,
  '42000',
  (limit: number) => `Can't create more than max_prepared_stmt_count statements (current value: ${limit})`,
);
export const malformedPacket = sqlError(1835, 'HY000', () => 'Malformed communication packet.');
export const idleTooLong = sqlError(
  4031,
  'HY000',
  () =>
    'The client was disconnected by the server because of inactivity. See wait_timeout for configuring this behavior.',
);
export const cannotUncompress = sqlError(1157, '08S01', () => "Couldn't uncompress communication packet");
export const insecureTransport = sqlError(
  3159,
  'HY000',
  () => 'Connections using insecure transport are prohibited while --require_secure_transport=ON.',
);
export const localFilesDisabled = sqlError(
  3948,
  '42000',
  () => 'Loading local data is disabled; this must be enabled on both the client and server sides',
);
