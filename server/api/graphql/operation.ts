/** What the resolvers of one query, mutation or event share: the caller, the batches of related rows, and a budget. */
import DataLoader from 'dataloader';
import type { FieldNode, GraphQLResolveInfo } from 'graphql';
import type { Caller } from '../caller.js';
import { invalid } from '../errors.js';
import { type Json, type JsonObject, printJson } from '../json.js';
import type { Dataset, Relation } from '../sql/datasets.js';
import { PARENTS_AT_ONCE, relatedRows, type Selection } from '../sql/reads.js';
import { countFields } from './document.js';

/** In rows, each counted once for every field that is selected below it. */
const MAX_COST = 500_000;
/** Aliases and relations can repeat a long value any number of times. */
const MAX_ANSWER_LENGTH = 2 ** 27;

export interface Context {
  readonly operation: Operation;
}

export class Operation {
  private readonly loaders = new Map<FieldNode, DataLoader<JsonObject, JsonObject[], string>>();
  private readonly weights = new Map<FieldNode, number>();
  private cost = 0;
  private answerLength = 0;
  private last: Promise<unknown> = Promise.resolve();

  constructor(readonly caller: Caller) {}

  /**
   * Once a limit is passed, this has to be given in the place of the answer. Resolvers then give empty values, since an
   * error for each of them would take far longer.
   */
  get excess(): Error | undefined {
    if (!this.isSpent) return undefined;
    const cause =
      this.cost > MAX_COST
        ? `The query costs more than ${MAX_COST}, in rows times fields`
        : `The answer has more than ${MAX_ANSWER_LENGTH} characters`;
    return invalid(`${cause}. Take fewer. What mutations have changed so far stands`);
  }

  get isSpent(): boolean {
    return this.cost > MAX_COST || this.answerLength > MAX_ANSWER_LENGTH;
  }

  shown(value: Json): Json {
    if (value === null || (typeof value !== 'string' && typeof value !== 'object')) return value;
    if (this.isSpent) return '';
    this.answerLength += (typeof value === 'string' ? value : printJson(value)).length;
    return value;
  }

  /** Reads take turns, so that none starts once the budget is spent. */
  inTurn<T>(read: () => Promise<T>): Promise<T> {
    const start = () => (this.isSpent ? Promise.reject(this.excess!) : read());
    return (this.last = this.last.then(start, start));
  }

  charge<Row>(rows: readonly Row[], { fieldNodes, fragments }: GraphQLResolveInfo): readonly Row[] {
    for (const node of fieldNodes) {
      if (!this.weights.has(node)) this.weights.set(node, countFields(node.selectionSet, fragments, 0));
      this.cost += rows.length * this.weights.get(node)!;
    }
    return this.isSpent ? [] : rows;
  }

  /** All the rows that one field of the query is asked of share their statements. */
  related(
    row: JsonObject,
    relation: Relation,
    other: Dataset,
    select: () => Selection,
    { fieldNodes: [node] }: GraphQLResolveInfo,
  ): Promise<JsonObject[]> {
    if (this.isSpent || relation.columns.some((name) => (row[name] ?? null) === null)) return Promise.resolve([]);
    let loader = this.loaders.get(node);
    if (!loader) {
      const selection = select();
      const load = (rows: readonly JsonObject[]) =>
        this.inTurn(() => relatedRows(this.caller.runner, relation, other, rows, selection)).catch((error: unknown) => {
          if (!this.isSpent) throw error;
          return rows.map(() => []);
        });
      const cacheKeyFn = (each: JsonObject) => printJson(relation.columns.map((name) => each[name]));
      this.loaders.set(node, (loader = new DataLoader(load, { cacheKeyFn, maxBatchSize: PARENTS_AT_ONCE })));
    }
    return loader.load(row);
  }

  /** After a change, what has been read no longer holds. */
  forgetRows(): void {
    this.loaders.clear();
  }

  /** Each event of a subscription has a whole budget. */
  startOver(): void {
    this.forgetRows();
    this.cost = this.answerLength = 0;
  }
}
