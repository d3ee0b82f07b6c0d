/** MySQL's functions that neapdb lacks. Each is refused by name, rather than taken for a stored function that is missing. */
import { notSupported } from '../errors/define.js';
import { type Chapter, define } from './define.js';

const NAMES = `benchmark extractvalue updatexml load_file weight_string icu_version roles_graphml statement_digest
  statement_digest_text validate_password_strength ps_current_thread_id ps_thread_id
  json_storage_free json_storage_size gtid_subset gtid_subtract master_pos_wait
  source_pos_wait wait_for_executed_gtid_set mbrcontains mbrcoveredby mbrcovers mbrdisjoint mbrequals mbrintersects
  mbroverlaps mbrtouches mbrwithin st_area st_asgeojson st_buffer st_buffer_strategy st_centroid st_collect st_contains
  st_convexhull st_crosses st_difference st_dimension st_disjoint st_distance st_endpoint st_envelope st_equals
  st_exteriorring st_frechetdistance st_geohash st_geometryn st_geomfromgeojson st_hausdorffdistance st_interiorringn
  st_intersection st_intersects st_isclosed st_isempty st_issimple st_isvalid st_latfromgeohash st_length
  st_lineinterpolatepoint st_lineinterpolatepoints st_longfromgeohash st_makeenvelope st_numgeometries
  st_numinteriorring st_numinteriorrings st_numpoints st_overlaps st_pointatdistance st_pointfromgeohash st_pointn
  st_simplify st_startpoint st_swapxy st_symdifference st_touches st_transform st_union st_validate st_within`.split(
  /\s+/,
);

const refused = define(0, Infinity, ({ name }) => {
  throw notSupported(`the function ${name.toUpperCase()}`);
});

export const UNSUPPORTED: Chapter = Object.fromEntries(NAMES.map((name) => [name, refused]));
