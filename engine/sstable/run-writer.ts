import type { FamilyOptions } from '../family.js';
import type { RunMeta, TableMeta } from '../manifest/manifest.js';
import type { RawEntry } from '../read/source.js';
import type { Output } from './output.js';
import { TableWriter } from './table-writer.js';

export interface RunOptions {
  readonly family: FamilyOptions;
  /** Whether its tables go into a file that other small runs share. */
  readonly isSmall: boolean;
  /** Large values in these files are written anew. All others stay where they are. */
  readonly valueFilesToEmpty: readonly string[];
}

/** Cuts entries, which come in ascending order, into tables. */
export class RunWriter {
  private readonly tables: TableMeta[] = [];
  private table: TableWriter | undefined = undefined;

  constructor(
    private readonly output: Output,
    private readonly options: RunOptions,
  ) {}

  add(entry: RawEntry): void {
    const table = (this.table ??= this.startTable());
    table.add(entry);
    if (table.isFull) this.finishTable(table);
  }

  finish(): RunMeta {
    if (this.table !== undefined) this.finishTable(this.table);
    return this.tables;
  }

  private startTable(): TableWriter {
    const { output, options } = this;
    const file = options.isSmall ? output.sharedFile('small-tables') : output.newFile();
    return new TableWriter(file, output, options.family, options.valueFilesToEmpty);
  }

  private finishTable(table: TableWriter): void {
    this.tables.push(table.finish());
    if (!this.options.isSmall) this.output.finishFile(table.file);
    this.table = undefined;
  }
}
