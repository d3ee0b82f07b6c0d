/**
 * The steps that every rule of the grammar is written in: take this word, expect that symbol, read a name or a list.
 * The rules themselves are plain functions in `grammar/`. Expressions, queries and statements contain one another, so
 * a rule reaches those three through the parser, which also bounds how deep they nest.
 */
import { notSupported } from '../errors/define.js';
import { nestedTooDeeply, selectNestedTooDeeply, syntaxErrorAt } from '../errors/syntax.js';
import type { Expression, SourcedExpression } from './ast/expression.js';
import type { QualifiedName, Query } from './ast/query.js';
import type { Statement } from './ast/statement.js';
import { Lexer, type SyntaxMode } from './lexer.js';
import type { ProgramScope } from './program-scope.js';
import { RESERVED_WORDS } from './reserved.js';

export interface Grammar {
  expression(parser: Parser): Expression;
  /** The rest of an expression whose first operand has been read. */
  operatorsAfter(parser: Parser, first: Expression): Expression;
  /** `first` is a parenthesised operand that has been read already. */
  query(parser: Parser, first?: Query): Query;
  statement(parser: Parser): Statement;
}

/** The height of a tree is bounded, so that no pass over it runs out of stack. */
const MAX_HEIGHT = 1000;
/** Nesting takes about twice the stack of a link in a chain such as `a + b + c`. */
const NESTING_HEIGHT = 2;
const MAX_QUERY_DEPTH = 64;

export class Parser extends Lexer {
  parameterCount = 0;
  /** How many user and system variables have been read. */
  variableCount = 0;
  /** Set within the body of a stored program. */
  program: ProgramScope | undefined = undefined;
  readonly statementStart = this.start;
  private depth = 0;
  /** The depth of the lowest leaf under the node being read. */
  private deepest = 0;
  private queryDepth = 0;

  constructor(
    private readonly grammar: Grammar,
    sql: string,
    mode: SyntaxMode,
    offset: number,
  ) {
    super(sql, mode, offset);
  }

  expression(): Expression {
    return this.grammar.expression(this);
  }

  /** `first` is the first operand of the first, if that has been read already. */
  expressions(first?: Expression): Expression[] {
    const list = [first ? this.grammar.operatorsAfter(this, first) : this.expression()];
    while (this.accept(',')) list.push(this.expression());
    return list;
  }

  /** An expression in parentheses, with its text. */
  sourcedExpression(): SourcedExpression {
    return this.parenthesised(() => {
      const { start } = this;
      return { expression: this.expression(), text: this.source(start) };
    });
  }

  query(first?: Query): Query {
    if (++this.queryDepth > MAX_QUERY_DEPTH) throw selectNestedTooDeeply();
    const query = this.nested(() => this.grammar.query(this, first));
    this.queryDepth--;
    return query;
  }

  statement(): Statement {
    return this.nested(() => this.grammar.statement(this));
  }

  /** Goes down a level. Pass the result to `ascend`. */
  descend(): number {
    const outer = this.deepest;
    this.deepest = this.depth += NESTING_HEIGHT;
    if (this.deepest > MAX_HEIGHT) throw nestedTooDeeply();
    return outer;
  }

  /** Notes that all that was read at this level has become the child of a new node. */
  wrap(): void {
    if (++this.deepest > MAX_HEIGHT) throw nestedTooDeeply();
  }

  ascend(outer: number): void {
    this.depth -= NESTING_HEIGHT;
    if (outer > this.deepest) this.deepest = outer;
  }

  nested<T>(rule: () => T): T {
    const outer = this.descend();
    const result = rule();
    this.ascend(outer);
    return result;
  }

  at(key: string): boolean {
    return this.key === key;
  }

  atAny(...keys: string[]): boolean {
    return keys.includes(this.key);
  }

  atType(type: Lexer['type']): boolean {
    return this.type === type;
  }

  /** The key of the token after this one. */
  peek(): string {
    return this.lookAhead(() => this.key);
  }

  accept(key: string): boolean {
    if (this.key !== key) return false;
    this.advance();
    return true;
  }

  acceptAny(...keys: string[]): boolean {
    return keys.includes(this.key) && this.accept(this.key);
  }

  /** Takes all of the keys in a row, or none. */
  acceptAll(first: string, ...rest: string[]): boolean {
    if (this.key !== first || !this.lookAhead(() => rest.every((key) => this.accept(key)))) return false;
    this.expect(first, ...rest);
    return true;
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) this.fail();
  }

  /** Takes the first of the phrases that is there. They are in lower case, with single spaces. */
  acceptPhrase<const Phrase extends string>(...phrases: Phrase[]): Phrase | undefined {
    if (this.type !== 'word') return undefined;
    const word = this.key.toLowerCase();
    return phrases.find((phrase) => {
      if (!phrase.startsWith(word)) return false;
      const [first, ...rest] = phrase.toUpperCase().split(' ');
      return this.acceptAll(first, ...rest);
    });
  }

  phrase<const Phrase extends string>(...phrases: Phrase[]): Phrase {
    return this.acceptPhrase(...phrases) ?? this.fail();
  }

  /** Takes the token, whatever it is, and gives its value. */
  take(): string {
    const { value } = this;
    this.advance();
    return value;
  }

  takeType(type: Lexer['type']): string {
    return this.type === type ? this.take() : this.fail();
  }

  atName(): boolean {
    return this.type === 'name' || (this.type === 'word' && !RESERVED_WORDS.has(this.key));
  }

  name(): string {
    return this.atName() ? this.take() : this.fail();
  }

  /** A name where a reserved word would do too. */
  word(): string {
    return this.type === 'word' ? this.take() : this.takeType('name');
  }

  nameOrString(): string {
    return this.type === 'string' ? this.take() : this.name();
  }

  qualifiedName(): QualifiedName {
    const name = this.name();
    return this.accept('.') ? { database: name, name: this.word() } : { database: undefined, name };
  }

  qualifiedNames(): QualifiedName[] {
    return this.list(() => this.qualifiedName());
  }

  /** `(a, b, c)`. */
  names(): string[] {
    return this.parenthesised(() => this.list(() => this.name()));
  }

  string(): string {
    return this.takeType('string');
  }

  /** A string, which may be written in hex. */
  bytes(): string {
    return this.type === 'hex' ? Buffer.from(this.take(), 'hex').toString('latin1') : this.string();
  }

  integer(): number {
    return Number(this.takeType('integer'));
  }

  /** `(n)`, if it is there. */
  optionalLength(): number | undefined {
    return this.at('(') ? this.parenthesised(() => this.integer()) : undefined;
  }

  userVariable(): string {
    this.variableCount++;
    return this.takeType('at').toLowerCase();
  }

  ifExists(): boolean {
    return this.acceptAll('IF', 'EXISTS');
  }

  ifNotExists(): boolean {
    return this.acceptAll('IF', 'NOT', 'EXISTS');
  }

  /** One item or more, between commas. */
  list<T>(item: (parser: Parser) => T): T[] {
    const items = [item(this)];
    while (this.accept(',')) items.push(item(this));
    return items;
  }

  parenthesised<T>(rule: (parser: Parser) => T): T {
    if (!this.accept('(')) this.fail();
    const result = rule(this);
    if (!this.accept(')')) this.fail();
    return result;
  }

  atStatementEnd(): boolean {
    return this.type === 'end' || this.key === ';';
  }

  fail(start = this.start): never {
    throw syntaxErrorAt(this.sql, start, this.statementStart);
  }

  /** For valid MySQL that is not run here. */
  refuse(feature: string): never {
    throw notSupported(feature);
  }
}
