/** Gives up caches as the process nears the limit of its memory, and lets them grow back once there is room. */
import type { Incident } from '../../engine/index.js';

const PRESSURE_SHARE = 0.9;
const RELIEF_SHARE = 0.7;
const MIN_CACHE_BYTES = 4 * 2 ** 20;
/** Memory comes back only with a garbage collection, which takes a moment. */
const SAMPLES_TO_TAKE_EFFECT = 3;

export interface Caches {
  readonly capacityBytes: number;
  usedBytes(): number;
  resize(bytes: number): void;
}

export class MemoryWatch {
  private allowedBytes: number;
  /** Set while the outcome is not known. */
  private shedding: { readonly cause: string; samples: number } | undefined;
  private hasGivenUp = false;

  constructor(
    private readonly limitBytes: number,
    private readonly caches: Caches,
    private readonly report: (incident: Incident) => void,
  ) {
    this.allowedBytes = caches.capacityBytes;
  }

  sample(residentBytes: number): void {
    const { limitBytes, caches } = this;
    if (residentBytes < PRESSURE_SHARE * limitBytes) return this.relax(residentBytes);
    if (this.hasGivenUp) return;
    this.shedding ??= { cause: `${mebibytes(residentBytes)} of ${mebibytes(limitBytes)} were in use`, samples: 0 };
    if (this.shedding.samples++ % SAMPLES_TO_TAKE_EFFECT > 0) return;
    this.hasGivenUp = this.shedding.samples > 1 && this.allowedBytes <= MIN_CACHE_BYTES;
    if (this.hasGivenUp) this.conclude('unmended', residentBytes);
    else this.allow(Math.min(this.allowedBytes, Math.max(MIN_CACHE_BYTES, caches.usedBytes() / 2)));
  }

  private relax(residentBytes: number): void {
    const roomBytes = RELIEF_SHARE * this.limitBytes - residentBytes;
    const { capacityBytes } = this.caches;
    this.hasGivenUp = false;
    if (this.shedding) this.conclude('mended', residentBytes);
    else if (roomBytes > 0 && this.allowedBytes < capacityBytes) {
      this.allow(Math.min(capacityBytes, Math.max(this.allowedBytes, this.caches.usedBytes() + roomBytes)));
    }
  }

  private allow(bytes: number): void {
    this.caches.resize((this.allowedBytes = Math.floor(bytes)));
  }

  private conclude(outcome: Incident['outcome'], residentBytes: number): void {
    const action = `Cut the block cache to ${mebibytes(this.allowedBytes)}, which left ${mebibytes(residentBytes)} in use`;
    this.report({ kind: 'memory-pressure', subject: 'memory', cause: this.shedding!.cause, action, outcome });
    this.shedding = undefined;
  }
}

function mebibytes(bytes: number): string {
  return `${Math.round(bytes / 2 ** 20)} MiB`;
}
