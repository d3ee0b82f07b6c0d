SELECT JSON_ARRAY(1, 'abc', NULL, TRUE, 1.50, DATE '2020-01-02'), JSON_OBJECT('name', 'carrot', 'id', 87), JSON_OBJECT(), JSON_QUOTE('"null"')
---- manual
[1, "abc", null, true, 1.50, "2020-01-02"] | {"id": 87, "name": "carrot"} | {} | "\"null\""

SELECT JSON_EXTRACT('[10, 20, [30, 40]]', '$[1]'), JSON_EXTRACT('[10, 20, [30, 40]]', '$[1]', '$[0]'), JSON_EXTRACT('[10, 20, [30, 40]]', '$[2][*]'), JSON_EXTRACT('[1]', '$.a')
---- manual
20 | [20, 10] | [30, 40] | NULL

SELECT JSON_EXTRACT('[1, 2, 3, 4, 5]', '$[1 to 3]'), JSON_EXTRACT('[1, 2, 3, 4, 5]', '$[last-3 to last-1]'), JSON_EXTRACT('{"a": {"b": 1}, "c": {"b": 2}}', '$**.b'), JSON_EXTRACT('{"a b": 1}', '$."a b"[0]')
---- manual
[2, 3, 4] | [2, 3, 4] | [1, 2] | 1

SET @j = '{"a": 1, "b": 2, "c": {"d": 4}}'

SELECT JSON_CONTAINS(@j, '1', '$.a'), JSON_CONTAINS(@j, '{"d": 4}', '$.a'), JSON_CONTAINS(@j, '{"d": 4}', '$.c'), JSON_CONTAINS('[1, [2, 3]]', '[3, 1]'), JSON_CONTAINS_PATH(@j, 'one', '$.a', '$.e'), JSON_CONTAINS_PATH(@j, 'all', '$.a', '$.e')
----
1 | 0 | 1 | 1 | 1 | 0

SELECT JSON_KEYS(@j), JSON_KEYS(@j, '$.a'), JSON_LENGTH(@j), JSON_LENGTH(@j, '$.c'), JSON_DEPTH(@j), JSON_TYPE(@j), JSON_TYPE('1.5'), JSON_VALID('hello'), JSON_VALID('"hello"'), JSON_VALID(NULL)
----
["a", "b", "c"] | NULL | 3 | 1 | 3 | OBJECT | DOUBLE | 0 | 1 | NULL

SELECT JSON_OVERLAPS('[1,3,5,7]', '[2,5,7]'), JSON_OVERLAPS('[[1,2],[3,4],5]', '[1,[2,3],[4,5]]'), JSON_OVERLAPS('{"a":1,"d":10}', '{"c":1,"d":10}'), JSON_OVERLAPS('[4,5,"6",7]', '6'), 17 MEMBER OF ('[23, 17]'), '17' MEMBER OF ('[23, 17]')
---- manual
1 | 0 | 1 | 0 | 1 | 0

SET @j = '["abc", [{"k": "10"}, "def"], {"x":"abc"}, {"y":"bcd"}]'

SELECT JSON_SEARCH(@j, 'one', 'abc'), JSON_SEARCH(@j, 'all', 'abc'), JSON_SEARCH(@j, 'all', 'ghi'), JSON_SEARCH(@j, 'all', '10', NULL, '$**.k'), JSON_SEARCH(@j, 'all', '%b%', '', '$[3]')
----
"$[0]" | ["$[0]", "$[2].x"] | NULL | "$[1][0].k" | "$[3].y"

SET @j = '{ "a": 1, "b": [2, 3]}'

SELECT JSON_SET(@j, '$.a', 10, '$.c', '[true]'), JSON_INSERT(@j, '$.a', 10, '$.b[5]', NULL), JSON_REPLACE(@j, '$.a', 10, '$.c', 1), JSON_REMOVE(@j, '$.b[0]', '$.a'), JSON_SET(@j, '$.x.y', 1), JSON_SET(@j, '$.a[1]', 2)
----
{"a": 10, "b": [2, 3], "c": "[true]"} | {"a": 1, "b": [2, 3, null]} | {"a": 10, "b": [2, 3]} | {"b": [3]} | {"a": 1, "b": [2, 3]} | {"a": [1, 2], "b": [2, 3]}

SELECT JSON_ARRAY_APPEND('["a", ["b", "c"]]', '$[1]', 1, '$[0]', 2), JSON_ARRAY_INSERT('["a", {"b": [1, 2]}]', '$[1].b[0]', 'x', '$[100]', 'y'), JSON_SET('1', '$[0]', 'a'), JSON_SET(NULL, '$', 1)
---- manual
[["a", 2], ["b", "c", 1]] | ["a", {"b": ["x", 1, 2]}, "y"] | "a" | NULL

SELECT JSON_MERGE_PRESERVE('[1, 2]', '{"id": 47}'), JSON_MERGE_PRESERVE('{"a": 1, "b": 2}', '{"a": 3}'), JSON_MERGE_PATCH('{"a": 1, "b": 2}', '{"b": null, "c": {"d": 1}}'), JSON_MERGE_PATCH(NULL, '[1]'), JSON_MERGE_PATCH('{}', NULL)
----
[1, 2, {"id": 47}] | {"a": [1, 3], "b": 2} | {"a": 1, "c": {"d": 1}} | [1] | NULL

SELECT JSON_UNQUOTE('"\\u0032a"'), JSON_UNQUOTE('[1]'), JSON_UNQUOTE(JSON_EXTRACT('{"a": "b"}', '$.a')), JSON_VALUE('{"a": "b"}', '$.a'), REPLACE(JSON_PRETTY('{"a": [1], "b": {}}'), '\n', '/')
---- manual
2a | [1] | b | b | {/  "a": [/    1/  ],/  "b": {}/}

SET @schema = '{"type": "object", "properties": {"latitude": {"type": "number", "maximum": 90}}}'

SELECT JSON_SCHEMA_VALID(@schema, '{"latitude": 63}'), JSON_SCHEMA_VALIDATION_REPORT(@schema, '{"latitude": 91}')
---- manual
1 | {"valid": false, "reason": "The JSON document location '#/latitude' failed requirement 'maximum' at JSON Schema location '#/properties/latitude'", "schema-location": "#/properties/latitude", "document-location": "#/latitude", "schema-failed-keyword": "maximum"}

SELECT JSON_EXTRACT('{', '$')
---- manual
error 3141 (22032)

SELECT JSON_EXTRACT('1', '$.')
---- manual
error 3143 (42000)

SELECT JSON_EXTRACT(1, '$')
---- manual
error 3146 (22032)

SELECT JSON_SET('1', '$[*]', 1)
---- manual
error 3149 (42000)

SELECT JSON_REMOVE('1', '$')
---- manual
error 3153 (42000)

SELECT JSON_OBJECT(NULL, 1)
---- manual
error 3158 (22032)

SELECT JSON_ARRAY(CAST(CONCAT(REPEAT('[', 100), REPEAT(']', 100)) AS JSON))
---- manual
error 3157 (22032)

SELECT * FROM JSON_TABLE('[{"a":"3"},{"a":2},{"b":1},{"a":0},{"a":[1,2]}]', '$[*]' COLUMNS (id FOR ORDINALITY, ac VARCHAR(100) PATH '$.a' DEFAULT '111' ON EMPTY DEFAULT '999' ON ERROR, aj JSON PATH '$.a' DEFAULT '{"x": 333}' ON EMPTY, bx INT EXISTS PATH '$.b')) AS t
---- manual
1 | 3 | "3" | 0
2 | 2 | 2 | 0
3 | 111 | {"x": 333} | 1
4 | 0 | 0 | 0
5 | 999 | [1, 2] | 0

SELECT * FROM JSON_TABLE('[{"a": 1, "b": [11, 111]}, {"a": 3}]', '$[*]' COLUMNS (a INT PATH '$.a', NESTED PATH '$.b[*]' COLUMNS (b1 INT PATH '$'), NESTED PATH '$.b[*]' COLUMNS (b2 INT PATH '$'))) AS t
----
1 | 11 | NULL
1 | 111 | NULL
1 | NULL | 11
1 | NULL | 111
3 | NULL | NULL

SELECT * FROM JSON_TABLE('[{}]', '$[*]' COLUMNS (a INT PATH '$.a' ERROR ON EMPTY)) AS t
---- manual
error 3665 (22035)
