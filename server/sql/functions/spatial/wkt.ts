/** Shapes as well-known text (WKT), such as `POLYGON((0 0,4 0,4 4,0 0))`. */
import { formatDouble } from '../../values/index.js';
import { SHAPES } from '../../values/type.js';
import { isWellFormed, MAX_NESTING, PART_OF, type Shape, type ShapeName } from './geometry.js';

const TOKEN = /[a-z]+|[-+.\d][-+.\de]*|\S/g;

export function writeWkt(shape: Shape): string {
  const name = shape.kind === 'geomcollection' ? 'GEOMETRYCOLLECTION' : shape.kind.toUpperCase();
  return shape.kind !== 'point' && shape.parts.length === 0 ? `${name} EMPTY` : name + body(shape);
}

/** Undefined unless the text is exactly one well-formed shape. */
export function readWkt(text: string): Shape | undefined {
  const reader = new WktReader(text.toLowerCase().match(TOKEN) ?? []);
  const shape = reader.tagged(0);
  return reader.succeeded && isWellFormed(shape) ? shape : undefined;
}

function body(shape: Shape): string {
  if (shape.kind === 'point') return `(${formatDouble(shape.x)} ${formatDouble(shape.y)})`;
  const parts = shape.parts.map(shape.kind === 'geomcollection' ? writeWkt : body);
  return `(${(shape.kind === 'linestring' ? parts.map((point) => point.slice(1, -1)) : parts).join(',')})`;
}

/** After a mistake it accepts nothing more, so every loop ends. */
class WktReader {
  private position = 0;
  private failed = false;

  constructor(private readonly tokens: readonly string[]) {}

  get succeeded(): boolean {
    return !this.failed && this.position === this.tokens.length;
  }

  tagged(depth: number): Shape {
    const kind = this.accept('geometrycollection') ? 'geomcollection' : SHAPES.find((name) => this.accept(name));
    this.failed ||= !kind || depth > MAX_NESTING;
    if (kind === 'geomcollection' && this.accept('empty')) return { kind, parts: [] };
    return this.body(this.failed ? 'point' : (kind as ShapeName), depth);
  }

  private body(kind: ShapeName, depth: number): Shape {
    this.expect('(');
    const shape = kind === 'point' ? this.point() : { kind, parts: this.parts(kind, depth) };
    this.expect(')');
    return shape;
  }

  private parts(kind: ShapeName, depth: number): Shape[] {
    const parts: Shape[] = [];
    if (this.tokens[this.position] === ')') return parts;
    const partKind = PART_OF[kind];
    do {
      const bare = kind === 'linestring' || (kind === 'multipoint' && this.tokens[this.position] !== '(');
      if (bare) parts.push(this.point());
      else parts.push(partKind ? this.body(partKind, depth) : this.tagged(depth + 1));
    } while (this.accept(','));
    return parts;
  }

  private point(): Shape {
    return { kind: 'point', x: Number(this.tokens[this.position++]), y: Number(this.tokens[this.position++]) };
  }

  private accept(token: string): boolean {
    const found = !this.failed && this.tokens[this.position] === token;
    if (found) this.position++;
    return found;
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.failed = true;
  }
}
