/** The kinds of statement, in the template language of grammar.ts. Tables go by the aliases `a`, `b`, `c` and `s`. */

export interface StatementKind {
  readonly name: string;
  readonly weight: number;
  /** The aliases whose columns its expressions use. */
  readonly scope: readonly string[];
  readonly templates: readonly string[];
  /** Its ORDER BY leaves no ties. */
  readonly ordered?: boolean;
  /** Every expression is evaluated for every row, so any plan gives the same warnings. */
  readonly warns?: boolean;
  /** Of texts that compare as equal it shows any one. */
  readonly picksAmongEquals?: boolean;
  readonly writes?: boolean;
}

const lines = (list: string) => list.trim().split(/\n\s*/);

export const CLAUSES: Record<string, string[]> = {
  table: lines('t[1|2|3]'),
  where: lines('[|WHERE {filter}|WHERE {filter}]'),
  join: lines('[JOIN|JOIN|LEFT JOIN|RIGHT JOIN]'),
  link: lines(`
    a.k = b.k
    {a.=} [=|=|<=>|<] {b.=}
    {a.[int|decimal|double]} = {b.[key|int|decimal|double]}
    {a.[date|datetime]} = {b.[date|datetime]}
    a.id = b.k + 1`),
  correlation: lines(`
    [|WHERE s.k = a.k|WHERE s.k < a.k]
    WHERE {s.=} {operator} {[a.=|?=]}`),
  sortKey: lines('{@=}[| DESC]'),
  aggregate: lines(`
    COUNT(*)
    COUNT([|DISTINCT ]{@=})
    [SUM|AVG]([|DISTINCT ]{[@key|@int|@decimal]})
    [MIN|MAX]({[@key|@int|@decimal|@double|@text|@bytes|@date|@datetime|@time]})
    [BIT_AND|BIT_OR|BIT_XOR]({[@key|@int]})
    SUM({filter})
    GROUP_CONCAT({[@int|@decimal|@date|@text]} ORDER BY a.id[| DESC][| SEPARATOR ';'])`),
  partition: lines('[|PARTITION BY a.k|PARTITION BY {@=}]'),
  frame: lines(`
    ROWS BETWEEN [UNBOUNDED PRECEDING|2 PRECEDING|CURRENT ROW] AND [CURRENT ROW|1 FOLLOWING|UNBOUNDED FOLLOWING]
    ROWS [UNBOUNDED|1] PRECEDING`),
  framed: lines(`
    [SUM|AVG|COUNT]({[@key|@int|@decimal]})
    [MIN|MAX]({[@int|@decimal|@double|@date|@datetime|@time]})`),
  setOperator: lines('[UNION|UNION ALL|INTERSECT|EXCEPT]'),
  assignment: lines(`
    {column=} = {?=}
    {column=} = [NULL|DEFAULT|{@=}]
    [i1|i2|n|f|s1|b|y] = {[#int|#decimal|#double|@int|@decimal]}
    [i1|n|f|s1|s2|b|d|dt|e] = {odd}
    t = ['abc'|'12:34'|'1 02:03:04'|'1234'|'12:61'|'2020-2-9 1:2:3'|'1.5'|'12abc']
    [d|dt|s1|n] = {[@date|@datetime]}
    i1 = {@date}
    [t|s1|n] = {[@time|@datetime]}
    e = {[#key|#text]}
    m = [{#key}|9|'a,z'|'B,A'|'a,a'|'z']
    [i1|n] = {[@key|@decimal]} [+|-|*] {small}
    [s1|s2] = CONCAT({@text}, {#text})`),
};

export const KINDS: readonly StatementKind[] = [
  {
    name: 'expression',
    weight: 40,
    scope: ['a'],
    warns: true,
    templates: lines('SELECT {[value|value|value|value|outermost]} AS v, a.id FROM {table} a'),
  },
  { name: 'filter', weight: 14, scope: ['a'], templates: lines('SELECT a.id, {@=} FROM {table} a WHERE {filter}') },
  {
    name: 'order',
    weight: 5,
    scope: ['a'],
    ordered: true,
    templates: lines(
      'SELECT a.id FROM {table} a {where} ORDER BY {sortKey}, [|{sortKey}, ]a.id[| DESC][| LIMIT 3| LIMIT 2, 4]',
    ),
  },
  {
    name: 'join',
    weight: 8,
    scope: ['a', 'b'],
    templates: lines(`
      SELECT a.id, b.id, {@=} FROM {table} a {join} {table} b ON {link}[| AND {filter}] {where}
      SELECT a.id, b.id FROM {table} a, {table} b WHERE {link} AND {filter}
      SELECT k, a.id, b.id FROM {table} a {join} {table} b USING (k) {where}
      SELECT a.id, b.id, c.id FROM {table} a {join} {table} b ON {link} {join} {table} c ON c.k = [a|b].[k|id] {where}
      SELECT a.id, b.id, c.id FROM {table} a {join} ({table} b {join} {table} c ON c.id = b.k) ON {link} {where}
      SELECT a.id, b.id FROM {table} a {join} (SELECT * FROM {table} WHERE k [<|>] {?key}) b ON {link} {where}`),
  },
  {
    name: 'group',
    weight: 8,
    scope: ['a'],
    picksAmongEquals: true,
    templates: lines(`
      SELECT {aggregate}, {aggregate} FROM {table} a {where}
      SELECT {@=} AS v, {aggregate} FROM {table} a {where} GROUP BY v[| HAVING COUNT(*) > 1]
      SELECT a.k, a.y, COUNT(*), SUM({[@int|@decimal]}) FROM {table} a {where} GROUP BY a.k, a.y WITH ROLLUP
      SELECT DISTINCT {@=}[|, a.k] FROM {table} a {where}
      SELECT b.k, COUNT(a.id), MAX({@int}) FROM {table} a {join} {table} b ON {link} GROUP BY b.k`),
  },
  {
    name: 'subquery',
    weight: 7,
    scope: ['a'],
    templates: lines(`
      SELECT a.id FROM {table} a WHERE {@=} [|NOT ]IN (SELECT {s.=} FROM {table} s {correlation})
      SELECT a.id, {@=} [|NOT ]IN (SELECT {s.=} FROM {table} s {correlation}) FROM {table} a
      SELECT a.id FROM {table} a WHERE [|NOT ]EXISTS (SELECT 1 FROM {table} s {correlation})[| OR {filter}]
      SELECT a.id, {[@key|@int]} [=|<>|<|>=] [ANY|ALL] (SELECT {s.[key|decimal]} FROM {table} s {correlation}) FROM {table} a
      SELECT a.id, (SELECT [COUNT|MIN|MAX|SUM]({s.[key|int|decimal]}) FROM {table} s {correlation}) FROM {table} a
      SELECT a.id, (SELECT {s.[int|decimal|double|text|bytes|datetime|time]} FROM {table} s WHERE s.[id|k] = a.k) FROM {table} a
      SELECT a.id FROM {table} a WHERE (a.k, {@int}) [|NOT ]IN (SELECT s.k, {s.int} FROM {table} s {correlation})
      WITH c AS (SELECT k, COUNT(*) AS z FROM {table} GROUP BY k) SELECT a.id, c.z FROM {table} a {join} c USING (k) {where}`),
  },
  {
    name: 'set operation',
    weight: 4,
    scope: ['a'],
    picksAmongEquals: true,
    templates: lines(`
      SELECT {@=} FROM {table} a {setOperator} SELECT {@=} FROM {table} a
      SELECT {[@key|@int|@decimal]} FROM {table} a {where} {setOperator} SELECT {[@key|@int|@decimal]} FROM {table} a
      SELECT {[@date|@datetime]} FROM {table} a {setOperator} SELECT {[@date|@datetime]} FROM {table} a {where}
      SELECT {[@int|@decimal|@date|@time|@enum]} FROM {table} a UNION ALL SELECT {@text} FROM {table} a
      SELECT a.k FROM t1 a {where} {setOperator} SELECT a.k FROM t2 a {where} {setOperator} SELECT a.k FROM t3 a {where}`),
  },
  {
    name: 'window',
    weight: 4,
    scope: ['a'],
    templates: lines(`
      SELECT a.id, [RANK|DENSE_RANK]() OVER ({partition} ORDER BY {sortKey}) FROM {table} a {where}
      SELECT a.id, [ROW_NUMBER()|NTILE(3)] OVER ({partition} ORDER BY {sortKey}, a.id) FROM {table} a {where}
      SELECT a.id, {framed} OVER ({partition} ORDER BY a.id[| DESC] {frame}) FROM {table} a {where}
      SELECT a.id, {framed} OVER ({partition}[| ORDER BY a.k| ORDER BY a.k RANGE BETWEEN 1 PRECEDING AND 1 FOLLOWING]) FROM {table} a
      SELECT a.id, [LAG|LEAD]({[@int|@decimal|@text|@datetime]}[|, 2]) OVER ({partition} ORDER BY a.id) FROM {table} a
      SELECT a.id, [FIRST_VALUE|LAST_VALUE]({[@int|@text|@date]}) OVER ({partition} ORDER BY a.id {frame}) FROM {table} a`),
  },
  {
    name: 'write',
    weight: 10,
    scope: [''],
    writes: true,
    warns: true,
    templates: lines(`
      UPDATE[| IGNORE] {table} SET {assignment} WHERE id = {id}
      UPDATE[| IGNORE] {table} SET {assignment} WHERE id = {id}
      UPDATE {table} SET {assignment} WHERE k = {?key} ORDER BY id[| DESC] LIMIT 2
      UPDATE[| IGNORE] {table} SET id = {id} WHERE id = {id}
      UPDATE t1 a JOIN t2 b ON a.id = b.id SET a.k = b.k WHERE b.k = {?key}
      [INSERT|INSERT IGNORE|REPLACE] INTO {table} VALUES {row}[|, {row}]
      INSERT INTO {table} VALUES {row} ON DUPLICATE KEY UPDATE [{assignment}|k = VALUES(k)]
      INSERT IGNORE INTO t1 SELECT * FROM t[2|3] WHERE k = {?key} ORDER BY id
      DELETE FROM {table} WHERE k = {?key} ORDER BY {sortKey}, id LIMIT 1
      DELETE a FROM t2 a JOIN t3 b ON a.id = b.id WHERE a.k = {?key} AND b.k = a.k`),
  },
];
