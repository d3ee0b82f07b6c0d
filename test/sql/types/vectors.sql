# MariaDB 10.11 has no such type, so the answers follow MySQL 9's manual.
CREATE TABLE notes (id INT PRIMARY KEY, v VECTOR(3), wide VECTOR, widest VECTOR(16383));
INSERT INTO notes (id, v) VALUES (1, STRING_TO_VECTOR('[1, 2, 3]')), (2, TO_VECTOR(' [-0.5,1e2] ')), (3, X'0000803F'), (4, NULL)

SELECT id, VECTOR_TO_STRING(v), VECTOR_DIM(v), HEX(v) FROM notes
---- manual
1 | [1.00000e+00,2.00000e+00,3.00000e+00] | 3 | 0000803F0000004000004040
2 | [-5.00000e-01,1.00000e+02] | 2 | 000000BF0000C842
3 | [1.00000e+00] | 1 | 0000803F
4 | NULL | NULL | NULL

SELECT DISTANCE(a, b, 'DOT'), DISTANCE(a, b, 'EUCLIDEAN'), VECTOR_DISTANCE(a, b, 'cosine'), DISTANCE(a, a, 'COSINE'), DISTANCE(a, NULL, 'DOT')
FROM (SELECT TO_VECTOR('[3,0]') AS a, TO_VECTOR('[0,4]') AS b) AS pair
---- manual
0 | 5 | 1 | 0 | NULL

CREATE TABLE copied AS SELECT v, wide, COALESCE(v, wide) AS either FROM notes

SELECT COLUMN_TYPE FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'copied' ORDER BY ORDINAL_POSITION
---- manual
vector(3)
vector(2048)
vector(2048)

SELECT id FROM notes WHERE v = TO_VECTOR('[1,2,3]')
---- manual
1

INSERT INTO notes (id, v) VALUES (5, TO_VECTOR('[1,2,3,4]'))
---- manual
error 1406 (22001)

INSERT INTO notes (id, v) VALUES (5, '[10]')
---- manual
error 6136 (HY000)

SELECT STRING_TO_VECTOR('[1,]')
---- manual
error 6138 (HY000)

SELECT STRING_TO_VECTOR('[1e39]')
---- manual
error 6138 (HY000)

SELECT DISTANCE(TO_VECTOR('[1]'), TO_VECTOR('[1,2]'), 'DOT')
---- manual
error 1210 (HY000)

SELECT DISTANCE(TO_VECTOR('[1]'), '[10]', 'DOT')
---- manual
error 1210 (HY000)

CREATE INDEX near ON notes (v)
---- manual
error 1221 (HY000)

CREATE TABLE too_wide (v VECTOR(16384))
---- manual
error 1074 (42000)
