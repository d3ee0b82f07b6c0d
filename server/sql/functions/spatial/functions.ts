/**
 * Getting geometries in and out. SRID 4326 is stored longitude first, and written latitude first unless a call asks for
 * `axis-order=long-lat`.
 */
import { notSupported } from '../../errors/define.js';
import {
  differentSpatialSystems,
  invalidGeometry,
  latitudeOutOfRange,
  longitudeOutOfRange,
  unexpectedGeometry,
} from '../../errors/functions.js';
import { wrongArguments } from '../../errors/query.js';
import type { Operand } from '../../values/operand.js';
import { DOUBLE, type SqlType } from '../../values/type.js';
import { apply, type Chapter, define, scalar, type Site } from '../define.js';
import { bytes, count, double, optional, word } from '../parameters.js';
import { integerType, newBytes, newText, UNBOUNDED_LENGTH } from '../results.js';
import type { Call, ScalarFunction } from '../types.js';
import {
  decodeGeometry,
  encodeGeometry,
  type Geometry,
  isWellFormed,
  type Point,
  pointsOf,
  readWkb,
  type Shape,
  type ShapeName,
  swapAxes,
  writeWkb,
} from './geometry.js';
import { readWkt, writeWkt } from './wkt.js';

const WGS_84 = 4326;
/** No system, and the Web Mercator projection. */
const PLANAR_SRIDS = [0, 3857];
const EARTH_RADIUS_METRES = 6_370_986;
const OPTIONS = optional(word, '');

const geometryType = (shape = 'geometry'): SqlType => ({ kind: 'geometry', shape });

/** By the names that they have in `ST_...FromText` and `ST_...FromWKB`. */
const READABLE: readonly [ShapeName | undefined, string[]][] = [
  [undefined, ['geom', 'geometry']],
  ['point', ['point']],
  ['linestring', ['line', 'linestring']],
  ['polygon', ['poly', 'polygon']],
  ['multipoint', ['mpoint', 'multipoint']],
  ['multilinestring', ['mline', 'multilinestring']],
  ['multipolygon', ['mpoly', 'multipolygon']],
  ['geomcollection', ['geomcoll', 'geometrycollection']],
];

const readers = READABLE.flatMap(([kind, names]) =>
  names.flatMap((name): [string, ScalarFunction][] => [
    [`st_${name}fromtext`, reader(readWkt, kind)],
    [`st_${name}fromwkb`, reader(readWkb, kind)],
  ]),
);
const asText = scalar([bytes, OPTIONS], newText(UNBOUNDED_LENGTH), (value, options, _frame, site) =>
  writeWkt(shown(value, options, site)),
);
const asBinary = scalar([bytes, OPTIONS], newBytes(UNBOUNDED_LENGTH), (value, options, _frame, site) =>
  writeWkb(shown(value, options, site)),
);

export const SPATIAL: Chapter = {
  ...Object.fromEntries(readers),
  st_astext: asText,
  st_aswkt: asText,
  st_asbinary: asBinary,
  st_aswkb: asBinary,

  point: scalar([double, double], geometryType('point'), (x, y) =>
    encodeGeometry({ srid: 0, shape: { kind: 'point', x, y } }),
  ),
  linestring: composed('linestring'),
  polygon: composed('polygon'),
  multipoint: composed('multipoint'),
  multilinestring: composed('multilinestring'),
  multipolygon: composed('multipolygon'),
  geomcollection: composed('geomcollection'),
  geometrycollection: composed('geomcollection'),

  st_srid: define(1, 2, spatialSystem),
  st_geometrytype: scalar([bytes], newText(20), (value, _frame, site) =>
    geometryOf(value, site).shape.kind.toUpperCase(),
  ),
  st_x: scalar([bytes], DOUBLE, (value, _frame, site) => pointOf(shown(value, '', site), site).x),
  st_y: scalar([bytes], DOUBLE, (value, _frame, site) => pointOf(shown(value, '', site), site).y),
  st_longitude: scalar([bytes], DOUBLE, (value, _frame, site) => placeOf(value, site).x),
  st_latitude: scalar([bytes], DOUBLE, (value, _frame, site) => placeOf(value, site).y),
  st_distance_sphere: scalar(
    [bytes, bytes, optional(double, EARTH_RADIUS_METRES)],
    DOUBLE,
    (a, b, radius, _frame, site) => {
      const [from, to] = [geometryOf(a, site), geometryOf(b, site)];
      if (from.srid !== to.srid) throw differentSpatialSystems(site.name, from.srid, to.srid);
      if (radius <= 0) throw wrongArguments(site.name);
      return radius * centralAngle(onEarth(pointOf(from.shape, site), site), onEarth(pointOf(to.shape, site), site));
    },
  ),
};

function reader(read: (encoded: string) => Shape | undefined, kind: ShapeName | undefined): ScalarFunction {
  return scalar([bytes, optional(count, 0), OPTIONS], geometryType(), (encoded, srid, options, _frame, site) => {
    const shape = read(encoded);
    if (!shape) throw invalidGeometry(site.name);
    const fits = !kind || shape.kind === kind || (kind === 'geomcollection' && shape.kind.startsWith('multi'));
    if (!fits) throw unexpectedGeometry(read === readWkt ? 'WKT' : 'WKB', shape.kind.toUpperCase(), site.name);
    return stored({ srid, shape: isLatitudeFirst(srid, options, site) ? swapAxes(shape) : shape }, site);
  });
}

function composed(kind: Exclude<ShapeName, 'point'>): ScalarFunction {
  return define(kind === 'geomcollection' ? 0 : 1, Infinity, (call) => {
    const operands = call.args.map((argument) => bytes.read(argument));
    return {
      type: geometryType(kind),
      nullable: true,
      evaluate(row, frame) {
        const values = operands.map((operand) => operand.evaluate(row, frame) as string | null);
        if (!values.every((value) => value !== null)) return null;
        const shape = { kind, parts: values.map((value) => geometryOf(value, call).shape) };
        if (!isWellFormed(shape)) throw invalidGeometry(call.name);
        return encodeGeometry({ srid: 0, shape });
      },
    };
  });
}

function spatialSystem(call: Call): Operand {
  const value = bytes.read(call.args[0]);
  if (call.args.length === 1) return apply([value], integerType(10, true), (given) => geometryOf(given, call).srid);
  return apply([value, count.read(call.args[1])], geometryType(), (given, srid) =>
    stored({ ...geometryOf(given, call), srid }, call),
  );
}

function stored(geometry: Geometry, call: Call): string {
  if (geometry.srid === WGS_84) for (const point of pointsOf(geometry.shape)) onEarth(point, call);
  else if (!PLANAR_SRIDS.includes(geometry.srid)) throw notSupported(`SRID ${geometry.srid}`);
  return encodeGeometry(geometry);
}

function shown(value: string, options: string, site: Site): Shape {
  const { srid, shape } = geometryOf(value, site);
  return isLatitudeFirst(srid, options, site) ? swapAxes(shape) : shape;
}

function isLatitudeFirst(srid: number, options: string, { name }: Call): boolean {
  if (!/^\s*(?:axis-order\s*=\s*(?:lat-long|long-lat|srid-defined)\s*)?$/i.test(options)) throw wrongArguments(name);
  return srid === WGS_84 && !/long-lat/i.test(options);
}

function geometryOf(value: string, { name }: Call): Geometry {
  const geometry = decodeGeometry(value);
  if (!geometry) throw invalidGeometry(name);
  return geometry;
}

function pointOf(shape: Shape, { name }: Call): Point {
  if (shape.kind !== 'point') throw unexpectedGeometry('POINT', shape.kind.toUpperCase(), name);
  return shape;
}

function placeOf(value: string, call: Call): Point {
  const { srid, shape } = geometryOf(value, call);
  if (srid !== WGS_84) throw wrongArguments(call.name);
  return pointOf(shape, call);
}

function onEarth(point: Point, { name }: Call): Point {
  if (point.x < -180 || point.x > 180) throw longitudeOutOfRange(point.x, name);
  if (point.y < -90 || point.y > 90) throw latitudeOutOfRange(point.y, name);
  return point;
}

/** In radians, by the haversine formula. */
function centralAngle(from: Point, to: Point): number {
  const radians = (degrees: number) => (degrees * Math.PI) / 180;
  const haversine = (degrees: number) => Math.sin(radians(degrees) / 2) ** 2;
  const sum = haversine(to.y - from.y) + Math.cos(radians(from.y)) * Math.cos(radians(to.y)) * haversine(to.x - from.x);
  return 2 * Math.asin(Math.sqrt(Math.min(sum, 1)));
}
