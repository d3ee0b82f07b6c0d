/** How a tool is declared and run: one at a time, in a transaction that can write only if the operator has allowed that. */
import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import { type ApiError, invalid } from '../errors.js';
import { printJson } from '../json.js';
import { allDatasets, type Dataset, datasetNamed, datasetOf, datasetsOf } from '../sql/datasets.js';
import { inTransaction, objectsOf, type Result, type Runner, uniqueNames } from '../sql/runner.js';

const READ_ONLY_TRANSACTION = 1792;

export const TABLE = z.string().describe('A table or view, as table or database.table');
export const FILTER = z
  .record(z.string(), z.unknown())
  .describe(
    'Such as {"status": "open", "total": {"gte": 10}, "OR": [...]}. Operators: eq, ne, gt, gte, lt, lte, in, not_in, between, like, contains, starts_with, ends_with, is_null',
  );

/** Where the tools' SQL runs. */
export interface Backend {
  /** In which a table is looked for when its name has none. */
  readonly database: string | undefined;
  readonly allowsWrites: boolean;
  readonly maxRows: number;
  /** Lends a session of its own to `work`. */
  withRunner<T>(work: (runner: Runner) => Promise<T>): Promise<T>;
  /** Throws if the caller may not send SQL of its own. */
  checkMayQuery(): void;
  refusalOf(error: unknown): ApiError;
}

interface Tool<Shape extends z.ZodRawShape> {
  readonly description: string;
  readonly input: Shape;
  readonly writes?: boolean;
  run(given: z.infer<z.ZodObject<Shape>>, runner: Runner): Promise<object>;
}

export class Toolbox {
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    readonly server: McpServer,
    readonly backend: Backend,
  ) {}

  add<Shape extends z.ZodRawShape>(name: string, tool: Tool<Shape>): void {
    const mayWrite = tool.writes === true && this.backend.allowsWrites;
    // An argument with a mistyped name may be the filter, and must not be passed over.
    const inputSchema: z.ZodType = z.strictObject(tool.input);
    const settings = {
      description: tool.description,
      inputSchema,
      annotations: { readOnlyHint: !mayWrite, openWorldHint: false },
    };
    this.server.registerTool(name, settings, (given) =>
      this.inTurn((runner) => tool.run(given as z.infer<z.ZodObject<Shape>>, runner), mayWrite).then(
        (answer) => resultOf(answer, false),
        (error: unknown) => resultOf({ error: this.refusalOf(error) }, true),
      ),
    );
  }

  inTurn<T>(work: (runner: Runner) => Promise<T>, mayWrite = false): Promise<T> {
    const start = () => this.backend.withRunner((runner) => inTransaction(runner, () => work(runner), mayWrite));
    return (this.last = this.last.then(start, start));
  }

  datasets(runner: Runner, database = this.backend.database): Promise<Dataset[]> {
    return database === undefined ? allDatasets(runner) : datasetsOf(runner, database);
  }

  async dataset(runner: Runner, name: string): Promise<Dataset> {
    const { database } = this.backend;
    const dot = name.indexOf('.');
    if (dot < 0 && database !== undefined) return datasetOf(runner, database, name);
    const namesakes = (await this.datasets(runner)).filter((dataset) => dataset.name === name);
    if (namesakes.length === 1) return namesakes[0];
    if (dot < 0) throw invalid(`${namesakes.length} databases have a table '${name}'. Write database.table`);
    return datasetNamed(runner, name);
  }

  private refusalOf(thrown: unknown): object {
    const error = this.backend.refusalOf(thrown);
    const isSwitchedOff = error.details.errno === READ_ONLY_TRANSACTION && !this.backend.allowsWrites;
    return isSwitchedOff
      ? { ...error.toJSON(), hint: 'Writes are off. See --allow-writes, or mcp_allow_writes' }
      : error;
  }
}

export function rowsOf(result: Result): object {
  const { fields, rows, isTruncated } = result;
  if (fields.length === 0) return { affected_rows: result.affectedRows, insert_id: result.insertId };
  return { columns: uniqueNames(fields), rows: objectsOf(result), row_count: rows.length, truncated: isTruncated };
}

function resultOf(answer: object, isError: boolean): CallToolResult {
  return { content: [{ type: 'text', text: printJson(answer) }], structuredContent: { ...answer }, isError };
}
