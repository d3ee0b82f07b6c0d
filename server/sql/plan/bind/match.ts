import { notSupported } from '../../errors/define.js';
import { noFulltextIndex, wrongArguments } from '../../errors/query.js';
import { Match } from '../../execute/query/match.js';
import { oncePerStatement, resumable } from '../../execute/query/waiting.js';
import { parseSearch } from '../../fulltext/search.js';
import type { MatchAgainst } from '../../syntax/index.js';
import { asText } from '../../values/index.js';
import { DOUBLE } from '../../values/type.js';
import { type Bound, compose } from '../bound.js';
import { bindColumn, type Scope } from './scope.js';

export function bindMatch({ columns, against, mode }: MatchAgainst, scope: Scope): Bound {
  if (mode === 'expansion') throw notSupported('WITH QUERY EXPANSION');
  const texts = columns.map((column) => bindColumn(column, scope));
  const source = texts[0].column?.source;
  if (source?.body.kind !== 'stored' || texts.some(({ column }) => column?.source !== source))
    throw wrongArguments('MATCH');
  const { table } = source.body;
  const positions = new Set(texts.map(({ column }) => column?.position));
  const index = table.fulltext.find(
    (found) => found.columns.length === positions.size && found.columns.every((at) => positions.has(at)),
  );
  if (!index) throw noFulltextIndex();
  const query = scope.binder.expression(against, scope);
  if (!query.constant) throw wrongArguments('AGAINST');

  const searched = asText(query, scope.context.collation).evaluate;
  const match = oncePerStatement(
    resumable((row, frame) =>
      Match.prepare(table.definition, index, parseSearch((searched(row, frame) as string | null) ?? '', mode), frame),
    ),
  );
  return compose(`match ${mode}`, [query, ...texts], () => ({
    type: DOUBLE,
    nullable: false,
    waits: true,
    evaluate: (row, frame) => match(row, frame).score(texts.map((text) => text.evaluate(row, frame))),
    implies: {
      kind: 'match',
      source,
      index: index.definition.name,
      keys: (row, frame) => match(row, frame).candidates,
    },
  }));
}
