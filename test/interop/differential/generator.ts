/** Expands templates into statements. A seed decides everything. */
import { seededRandom } from '../../support/simulated-clock.js';
import { COLLATIONS, COLUMNS, FAMILIES, type Family, LITERALS, ODD_TEXTS, TYPES } from './columns.js';
import { GRAMMAR, LEAVES } from './grammar.js';
import { CLAUSES, KINDS, type StatementKind } from './statements.js';

export interface Statement {
  readonly kind: StatementKind;
  /** The literals that may become parameters are between « and ». */
  readonly sql: string;
}

const TEMPLATES = { ...GRAMMAR, ...CLAUSES };
const COMPARABLE = FAMILIES.filter((family) => family !== 'json' && family !== 'geometry');
const WEIGHTED_KINDS = KINDS.flatMap((kind) => Array<StatementKind>(kind.weight).fill(kind));
const CHOICE = /\[([^[\]]*\|[^[\]]*)\]/;
const MAX_DEPTH = 3;
const MAX_ID = 16;
const NULL_SHARE = 0.12;

export class Generator {
  private readonly random: () => number;
  readonly collation: string;
  private scope: readonly string[] = [];

  constructor(seed: number) {
    this.random = seededRandom(seed);
    this.collation = this.pick(COLLATIONS);
  }

  statement(): Statement {
    const kind = this.pick(WEIGHTED_KINDS);
    this.scope = kind.scope;
    return { kind, sql: this.expand(this.pick(kind.templates), 1 + Math.floor(this.random() * MAX_DEPTH)) };
  }

  /** The definitions of a table's columns, and of indexes that it may or may not be given. */
  table(): { columns: string[]; indexes: string[] } {
    const typed = FAMILIES.flatMap((family) => COLUMNS[family].map((name) => ({ name, type: this.typeOf(family) })));
    const indexable = typed.filter(({ type }) => !/JSON|GEOMETRY/.test(type));
    const part = ({ name, type }: (typeof typed)[number]) =>
      this.expand(`${name}${/TEXT|BLOB/.test(type) ? '([1|3|10])' : ''}[|| DESC]`, 0);
    const single = indexable.map((column) => `KEY (${part(column)})`);
    const composite = indexable.slice(1).map((column) => `KEY (${part(indexable[0])}, ${part(column)})`);
    return {
      columns: ['id INT PRIMARY KEY', ...typed.map(({ name, type }) => `${name} ${type}`)],
      indexes: [...single, this.pick(composite), this.pick(composite)],
    };
  }

  row(id = this.id()): string {
    const cell = (family: Family) => (this.random() < NULL_SHARE ? 'NULL' : this.pick(LITERALS[family]));
    return `(${id}, ${FAMILIES.flatMap((family) => COLUMNS[family].map(() => cell(family))).join(', ')})`;
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.random() * items.length)];
  }

  private id(): number {
    return 1 + Math.floor(this.random() * MAX_ID);
  }

  private typeOf(family: Family): string {
    const isText = family === 'text' || family === 'enum' || family === 'set';
    const type = this.expand(TYPES[family], 0);
    if (!isText) return type;
    return `${this.collation.includes('0900') ? type.replace(/^CHAR/, 'VARCHAR') : type} COLLATE ${this.collation}`;
  }

  private expand(template: string, depth: number): string {
    let text = template;
    while (CHOICE.test(text)) text = text.replace(CHOICE, (_, options: string) => this.pick(options.split('|')));
    const family = this.pick(COMPARABLE);
    return text.replace(/\{([^{}]*)\}/g, (_, name: string) => this.fill(name.replace('=', family), depth));
  }

  private fill(name: string, depth: number): string {
    if (name === 'id') return String(this.id());
    if (name === 'row') return this.row();
    if (name === 'odd') return this.pick(ODD_TEXTS);
    const [, sigil, family] = /^([@#?]|column|\w\.)(\w+)$/.exec(name) ?? [];
    if (sigil) return this.leaf(sigil, family as Family);
    if (!(name in LEAVES)) return this.expand(this.pick(TEMPLATES[name]), depth);
    const stops = depth <= 0 || (depth < 2 && this.random() < 0.2);
    return this.expand(this.pick(stops ? LEAVES[name] : TEMPLATES[name]), depth - 1);
  }

  private leaf(sigil: string, family: Family): string {
    if (sigil === '#') return this.pick(LITERALS[family]);
    if (sigil === '?') return `«${this.pick(LITERALS[family])}»`;
    const alias = sigil === '@' ? this.pick(this.scope) : sigil === 'column' ? '' : sigil[0];
    return (alias && `${alias}.`) + this.pick(COLUMNS[family]);
  }
}
