import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContext, type SecureContextOptions } from 'node:tls';
import { messageOf } from '../../engine/index.js';
import type { Options } from '../options/table.js';
import { OptionError } from '../options/types.js';

export interface Certificate {
  readonly context: SecureContext;
  /** An HTTPS server takes no context, and makes its own from these. */
  readonly parts: SecureContextOptions;
}

/** Nothing, if the options name no certificate. */
export function loadCertificate({ ssl_cert, ssl_key = ssl_cert, http_tls }: Options): Certificate | undefined {
  if (!ssl_key && !http_tls) return undefined;
  if (!ssl_cert || !ssl_key) throw new OptionError(`${ssl_key ? 'ssl_key' : 'http_tls'} needs ssl_cert`);
  try {
    const parts = { cert: readFileSync(ssl_cert), key: readFileSync(ssl_key), minVersion: 'TLSv1.2' } as const;
    return { context: createSecureContext(parts), parts };
  } catch (error) {
    throw new OptionError(`Cannot use the certificate ${ssl_cert} with the key ${ssl_key}: ${messageOf(error)}`);
  }
}
