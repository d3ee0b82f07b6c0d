import { destination, pino, stdTimeFunctions, type Logger } from 'pino';
import type { Options } from '../options/table.js';

/** Readable on a terminal, and otherwise JSON. Lines are written at once, so that none is lost at an exit. */
export async function createLogger(logLevel: Options['log_level']): Promise<Logger> {
  const level = logLevel === 'none' ? 'silent' : logLevel;
  if (process.stdout.isTTY) {
    const { default: pretty } = await import('pino-pretty');
    return pino({ level, base: undefined }, pretty({ sync: true, singleLine: true, translateTime: 'SYS:HH:MM:ss' }));
  }
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ level, formatters, timestamp: stdTimeFunctions.isoTime }, destination({ sync: true }));
}
