/**
 * Expressions, as templates. `{name}` is any template of that name, or at the greatest depth a column or a literal;
 * `[a|b]` is a choice; `{@int}` is a column, `{s.int}` a column of the table `s`, and `{#int}` a literal. `{?int}` is a
 * literal that becomes a parameter when the statement is prepared. Each
 * use of a template picks one family, for which `=` stands, as in `{@=}`.
 *
 * What is left out on purpose is listed in differences.ts.
 */

const lines = (list: string) => list.trim().split(/\n\s*/);

export const GRAMMAR: Record<string, string[]> = {
  operator: lines('[=|=|<>|<|<=|>|>=|<=>]'),
  small: lines('[0|1|1|2|2|3|5|-1|-2|20]'),
  count: lines('[0|1|2|3|7]'),
  exact: lines('{[int|decimal]}'),
  number: lines('{[int|decimal|double]}'),
  value: lines('{[int|int|decimal|double|text|text|bytes|date|datetime|time|condition]}'),
  quotient: lines('({[@int|#int|@decimal|#decimal]} / {[@key|@int|#decimal]})'),
  moment: lines('{[date|datetime]}'),
  unit: lines('[MICROSECOND|SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|QUARTER|YEAR]'),

  int: lines(`
    ({int} [+|-|*] {int})
    ({int} [DIV|%] {int})
    ({@int} [&|^] {[@key|@int]})
    ({@int} [<<|>>] [{@key}|63|64])
    BIT_COUNT({@int})
    [ABS|SIGN|FLOOR|-]({int})
    ({@decimal} DIV {[@key|#decimal]})
    (~ {@int})
    INTERVAL({@int}, 0, 10, 1000)
    ({@bit} + {@key})
    [ORD|TO_SECONDS]({@date})
    SIGN({number})
    [ROUND|TRUNCATE]({@int}, [0|1|2])
    CAST({[int|@text|@date|@enum|@set|@year|@bit]} AS [SIGNED|UNSIGNED])
    CAST({@decimal} AS SIGNED)
    ({[@year|@date]} + {small})
    [LENGTH|CHAR_LENGTH|BIT_LENGTH|ASCII|CRC32]({[text|bytes|exact|moment|time]})
    [STRCMP|FIND_IN_SET]({@text}, {[@text|#text]})
    LOCATE('[b|BC|1|,]', {text}[|, {small}])
    FIELD({@text}, {#text}, {#text}, {#text})
    [YEAR|MONTH|DAY|QUARTER|DAYOFWEEK|DAYOFYEAR|WEEKDAY|WEEK|YEARWEEK|TO_DAYS]({moment})
    WEEK({moment}, {count})
    [HOUR|MINUTE|SECOND|MICROSECOND]({[datetime|time]})
    EXTRACT([YEAR|MONTH|DAY|HOUR|MINUTE|YEAR_MONTH|HOUR_SECOND] FROM {datetime})
    DATEDIFF({moment}, {moment})
    TIMESTAMPDIFF({unit}, {moment}, {moment})
    [JSON_LENGTH|JSON_DEPTH|JSON_VALID]({@json})
    [COALESCE|IFNULL|NULLIF|GREATEST|LEAST]({@int}, {@key})
    IF({condition}, {int}, {int})
    CASE {@key} WHEN 1 THEN {int} WHEN 2 THEN {int} END
    {condition}`),

  decimal: lines(`
    ({decimal} [+|-] {exact})
    ({exact} [+|-] {decimal})
    ({[@decimal|#decimal]} * {[@key|#decimal]})
    ROUND({quotient}, 4)
    (ABS({decimal}) % {[@key|@int|#decimal]})
    (- {decimal})
    ABS({decimal})
    [ROUND|TRUNCATE]({decimal}, {small})
    CAST({[exact|@text|@date|@datetime|@time|@double]} AS DECIMAL([5,2|10,0|20,6|65,10]))
    [COALESCE|IFNULL|GREATEST|LEAST]({decimal}, {exact})
    CASE WHEN {condition} THEN {decimal} ELSE {exact} END`),

  double: lines(`
    ({double} [+|-|*|/|%] {number})
    ({number} [+|-|*|/] {double})
    POW({[@key|#key]}, {count})
    ({@text} [+|-|*] {[@key|double]})
    ({[@enum|@set]} + {double})
    (- {double})
    [ABS|SQRT]({double})
    CAST({[number|@text|@date|@time]} AS DOUBLE)
    [COALESCE|IFNULL]({double}, {number})
    [GREATEST|LEAST]({double}, {number}, {#double})
    IF({condition}, {double}, {number})`),

  text: lines(`
    CONCAT({text}, {[text|exact|moment|time|@double|@enum|@set|@year]})
    CONCAT_WS('-', {text}, {text}, {exact})
    [UPPER|LOWER|REVERSE|TRIM|LTRIM|RTRIM|QUOTE]({text})
    [LEFT|RIGHT|REPEAT]({text}, {small})
    SUBSTRING({text}, {small}[|, {small}])
    SUBSTRING_INDEX({text}, '[a|,| ]', {small})
    [LPAD|RPAD]({text}, {count}, '[x|ab|é]')
    REPLACE({text}, {#text}, {#text})
    INSERT({text}, {small}, {count}, {#text})
    TRIM([LEADING|TRAILING|BOTH] '[a|1| ]' FROM {text})
    ELT({@key}, {text}, {text})
    [COALESCE|IFNULL]({text}, {[text|int|@date|@enum]})
    NULLIF({text}, {#text})
    IF({condition}, {text}, {text})`),

  /** Not used within other expressions, where a clash of collations or a known difference would be out of sight. */
  outermost: lines(`
    [ADDTIME|SUBTIME|TIMEDIFF]({time}, {time})
    CAST({[odd|@text|#date|#datetime|#time]} AS [SIGNED|UNSIGNED|DECIMAL(10,2)|DOUBLE|DATE|DATETIME|DATETIME(3)|TIME|TIME(1)])
    CAST([0|59|61|-1234|101112.5|8385959|20200229123456] AS TIME[|(1)])
    CAST([20200229|200229|991231235959|20200229123456.5|20201301|5|-1] AS [DATE|DATETIME|DATETIME(1)])
    CAST({[@date|@datetime]} + 0 AS [DATE|DATETIME(6)])
    ({[datetime|time]} [+|-|*] {[@key|#decimal]})
    ([FLOOR|CEILING]({decimal}) + 0.0)
    [COALESCE|IFNULL]({[@enum|@set|@time]}, {[@enum|@text|@int]})
    IF({condition}, {[@int|@decimal|@double|@text|@date|@datetime|@time]}, {[@int|@decimal|@double|@text|@date|@datetime]})
    UNIX_TIMESTAMP(FROM_UNIXTIME({@key} * 100000007.5))
    TIMEDIFF({datetime}, {datetime})
    TIMESTAMP({date}, {time})
    STR_TO_DATE(CONCAT({date}), '%Y-%m-%d')
    ({#date} + INTERVAL {small} [HOUR|DAY|MONTH|YEAR])
    REGEXP_INSTR({@text}, '[b+|^.|c$]')
    [FLOOR|CEILING|ROUND]({double})
    (({@key}, {exact}) {operator} ({@key}, {exact}))
    {quotient}
    ({quotient} [+|*] {@key})
    SHA2({text}, 256)
    CAST({[exact|@double|text|moment|time|@enum|@year]} AS CHAR[|(3)])
    CONVERT({text} USING [utf8mb4|utf8mb3|latin1|ascii])
    [HEX|MD5|SHA1|TO_BASE64]({[text|bytes]})
    [HEX|BIN|OCT]({@int})
    CONV({@int}, 10, [2|16|36|-10])
    FORMAT({exact}, {count})
    DATE_FORMAT({moment}, '[%Y-%m-%d %T.%f|%a %b %e %D %j|%W %M %y %r|%U %u %V %v %X %x %w|%h %I %k %l %p %%]')
    TIME_FORMAT({time}, '%H %i %s %f')
    [DAYNAME|MONTHNAME]({moment})
    JSON_UNQUOTE(JSON_EXTRACT({@json}, '[$|$.a|$.b|$.a.b]'))`),

  bytes: lines(`
    CONCAT({@bytes}, {[bytes|text|int]})
    [LEFT|RIGHT|REPEAT]({bytes}, {small})
    REVERSE({bytes})
    UNHEX(HEX({[bytes|text]}))
    CAST({[text|bytes|exact|date]} AS BINARY)
    CAST({[@text|bytes|exact|date]} AS BINARY(3))
    COALESCE({bytes}, {bytes})`),

  date: lines(`
    [DATE|LAST_DAY]({moment})
    CAST({moment} AS DATE)
    ({date} [+|-] INTERVAL {small} [DAY|WEEK|MONTH|QUARTER|YEAR])
    MAKEDATE({@key} + 2019, [1|60|366|800])
    [COALESCE|GREATEST|LEAST]({date}, {date})`),

  datetime: lines(`
    CAST({moment} AS DATETIME[|(2)|(6)])
    ({datetime} [+|-] INTERVAL {small} {unit})
    ({date} [+|-] INTERVAL {small} [SECOND|MINUTE|HOUR])
    ({datetime} + INTERVAL ['1:30' HOUR_MINUTE|'2 3' DAY_HOUR|'-1-2' YEAR_MONTH|'1.5' SECOND_MICROSECOND])
    [ADDTIME|SUBTIME]({datetime}, {time})
    FROM_UNIXTIME({@key} * 100000007)
    CONVERT_TZ({@datetime}, '+00:00', '[+05:30|-08:00]')
    [COALESCE|GREATEST|LEAST]({datetime}, {moment})`),

  time: lines(`
    CAST({[time|datetime]} AS TIME[|(2)|(6)])
    TIME({datetime})
    [ADDTIME|SUBTIME|TIMEDIFF](TIME({datetime}), TIME '[01:02:03.5|-100:00:00|24:00:00]')
    SEC_TO_TIME({@key} * 40001)
    MAKETIME({@key}, 30, 15)
    [COALESCE|GREATEST|LEAST]({time}, {time})`),

  condition: lines(`
    ({number} {operator} {[number|number|@text|@enum]})
    ({@key} {operator} {@bit})
    ({text} {operator} {[text|@enum|@set|@bytes]})
    ({bytes} {operator} {bytes})
    ({moment} {operator} {moment})
    ({time} {operator} {time})
    ({exact} [|NOT ]BETWEEN {exact} AND {exact})
    ({text} [|NOT ]BETWEEN {#text} AND {text})
    ({exact} [|NOT ]IN ({exact}, {[#int|#decimal]}[|, NULL]))
    ({text} [|NOT ]LIKE {pattern})
    ({@text} REGEXP '[^a|b+c$|^.$|\\\\\\\\d]')
    ({value} IS [|NOT ]NULL)
    ({[number|condition]} IS [|NOT ][TRUE|FALSE])
    ({condition} [AND|OR|XOR] {condition})
    (NOT {[condition|number]})
    {filter}`),

  pattern: lines(`'[a%|A%|ab%|a_c|%b%|_|%|a|a %|1%|z%|é%|a\\\\%|%c]'`),

  /** Conditions that an index can serve. They never fail, so the rows that a plan skips make no difference. */
  filter: lines(`
    {@=} {operator} {?=}
    {@=} {operator} {?=}
    {?=} {operator} {@=}
    {@=} [|NOT ]BETWEEN {?=} AND {?=}
    {@=} [|NOT ]IN ({?=}, {?=}, {?=}[|, NULL])
    {@=} IS [|NOT ]NULL
    {@=} {operator} {@=}
    {@key} {operator} {?key}
    {[@int|@decimal|@double]} {operator} {[?int|?decimal|?double]}
    {[@key|@int|@decimal]} {operator} '[1|2|10|1.5|-1|127|9007199254740993]'
    {[@date|@datetime]} {operator} {[?date|?datetime]}
    {@text} {operator} {?key}
    {@text} [|NOT ]LIKE {pattern}
    ({filter} [AND|AND|OR] {filter})
    ({@key} = {?key} AND {filter})
    (NOT ({filter}))`),
};

/** Where an expression stops growing. Other names go on until they reach one of these. */
export const LEAVES: Record<string, string[]> = {
  int: lines('{[@int|@int|@key|#int|#key]}'),
  decimal: lines('{[@decimal|@decimal|#decimal]}'),
  double: lines('{[@double|@double|#double]}'),
  text: lines('{[@text|@text|#text]}'),
  bytes: lines('{@bytes}'),
  date: lines('[{@date}|{@date}|DATE {#date}]'),
  datetime: lines('[{@datetime}|{@datetime}|TIMESTAMP {#datetime}]'),
  time: lines('[{@time}|{@time}|TIME {#time}]'),
  condition: lines('({@=} {operator} {#=})'),
  filter: GRAMMAR.filter.slice(0, -3),
};
