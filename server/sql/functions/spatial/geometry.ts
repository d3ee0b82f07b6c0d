/** A GEOMETRY value is four bytes of SRID and then the shape as well-known binary (WKB). */
import { SHAPES } from '../../values/type.js';

export type ShapeName = (typeof SHAPES)[number];

export interface Point {
  readonly kind: 'point';
  readonly x: number;
  readonly y: number;
}

/** A line's parts are its points, and a polygon's are its rings, which are lines. */
export type Shape = Point | { readonly kind: Exclude<ShapeName, 'point'>; readonly parts: readonly Shape[] };

export interface Geometry {
  readonly srid: number;
  readonly shape: Shape;
}

/** What each shape is made of. A collection takes anything. */
export const PART_OF: Readonly<Partial<Record<ShapeName, ShapeName>>> = {
  linestring: 'point',
  polygon: 'linestring',
  multipoint: 'point',
  multilinestring: 'linestring',
  multipolygon: 'polygon',
};

export const MAX_NESTING = 100;

const SRID_BYTES = 4;

/** Whether the parts of this shape have a WKB header of their own. */
const hasTaggedParts = (kind: ShapeName) => kind !== 'linestring' && kind !== 'polygon';

export function isWellFormed(shape: Shape): boolean {
  if (shape.kind === 'point') return Number.isFinite(shape.x) && Number.isFinite(shape.y);
  const { kind, parts } = shape;
  if (!parts.every((part) => isWellFormed(part) && part.kind === (PART_OF[kind] ?? part.kind))) return false;
  if (kind === 'polygon' && !parts.every(isRing)) return false;
  return kind === 'geomcollection' || parts.length >= (kind === 'linestring' ? 2 : 1);
}

export function pointsOf(shape: Shape): Point[] {
  return shape.kind === 'point' ? [shape] : shape.parts.flatMap(pointsOf);
}

export function swapAxes(shape: Shape): Shape {
  return shape.kind === 'point'
    ? { kind: 'point', x: shape.y, y: shape.x }
    : { ...shape, parts: shape.parts.map(swapAxes) };
}

export function encodeGeometry({ srid, shape }: Geometry): string {
  return uint32(srid) + writeWkb(shape);
}

export function decodeGeometry(bytes: string): Geometry | undefined {
  const shape = readWkb(bytes.slice(SRID_BYTES));
  return shape && { srid: Buffer.from(bytes.slice(0, SRID_BYTES), 'latin1').readUInt32LE(), shape };
}

export function writeWkb(shape: Shape, tagged = true): string {
  const header = tagged ? `\x01${uint32(SHAPES.indexOf(shape.kind) + 1)}` : '';
  if (shape.kind === 'point') return header + float64(shape.x) + float64(shape.y);
  return (
    header + uint32(shape.parts.length) + shape.parts.map((part) => writeWkb(part, hasTaggedParts(shape.kind))).join('')
  );
}

/** Undefined unless the bytes are exactly one well-formed shape. */
export function readWkb(bytes: string): Shape | undefined {
  const view = new DataView(Uint8Array.from(Buffer.from(bytes, 'latin1')).buffer);
  let offset = 0;
  const take = (size: number) => (offset += size) - size;
  const readTagged = (depth: number): Shape => {
    const order = view.getUint8(take(1));
    const code = view.getUint32(take(4), order === 1);
    if (order > 1 || code < 1 || code > SHAPES.length || depth > MAX_NESTING) throw new RangeError('not a WKB header');
    return readBody(SHAPES[code - 1], order === 1, depth);
  };
  const readBody = (kind: ShapeName, littleEndian: boolean, depth: number): Shape => {
    if (kind === 'point')
      return { kind, x: view.getFloat64(take(8), littleEndian), y: view.getFloat64(take(8), littleEndian) };
    const parts: Shape[] = [];
    for (let left = view.getUint32(take(4), littleEndian); left > 0; left--) {
      parts.push(
        hasTaggedParts(kind) ? readTagged(depth + 1) : readBody(PART_OF[kind] as ShapeName, littleEndian, depth),
      );
    }
    return { kind, parts };
  };
  try {
    const shape = readTagged(0);
    return offset === bytes.length && isWellFormed(shape) ? shape : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function isRing(line: Shape): boolean {
  const points = pointsOf(line);
  const [first, last] = [points[0], points[points.length - 1]];
  return points.length >= 4 && first.x === last.x && first.y === last.y;
}

function uint32(value: number): string {
  const buffer = Buffer.alloc(4);
  buffer.writeUInt32LE(value);
  return buffer.toString('latin1');
}

function float64(value: number): string {
  const buffer = Buffer.alloc(8);
  buffer.writeDoubleLE(value);
  return buffer.toString('latin1');
}
