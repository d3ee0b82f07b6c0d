import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContext } from 'node:tls';
import { messageOf } from '../../engine/index.js';
import type { Options } from '../options/table.js';
import { OptionError } from '../options/types.js';

/** Nothing, if the options name no certificate. */
export function loadCertificate({ ssl_cert, ssl_key = ssl_cert }: Options): SecureContext | undefined {
  if (!ssl_key) return undefined;
  if (!ssl_cert) throw new OptionError('ssl_key needs ssl_cert');
  try {
    return createSecureContext({ cert: readFileSync(ssl_cert), key: readFileSync(ssl_key), minVersion: 'TLSv1.2' });
  } catch (error) {
    throw new OptionError(`Cannot use the certificate ${ssl_cert} with the key ${ssl_key}: ${messageOf(error)}`);
  }
}
