CREATE TABLE t (a INT, b INT);
CREATE TABLE u (a INT, c INT);
INSERT INTO t VALUES (1, 2);
INSERT INTO u VALUES (1, 3)

CREATE VIEW v AS SELECT *, a+b FROM t;
CREATE VIEW joined AS SELECT * FROM t JOIN u USING (a);
CREATE VIEW named (w, x, y, z) AS SELECT * FROM t, u

# A star means the columns that there were.
ALTER TABLE t ADD c INT FIRST

SELECT * FROM v
---- names
a | b | a+b
1 | 2 | 3

SELECT * FROM named
---- names
w | x | y | z
1 | 2 | 1 | 3

ALTER TABLE t DROP c, ADD d INT

SELECT * FROM joined
---- names
a | b | c
1 | 2 | 3

CREATE VIEW v AS SELECT 1
----
error 1050 (42S01)

CREATE VIEW bad AS SELECT * FROM t, u
----
error 1060 (42S21)

CREATE VIEW bad (x, y) AS SELECT 1
----
error 1353 (HY000)

CREATE VIEW bad AS SELECT * FROM missing
----
error 1146 (42S02)

CREATE OR REPLACE VIEW t AS SELECT 1
----
error 1347 (HY000)

CREATE VIEW outer_view AS SELECT a FROM v

CREATE OR REPLACE VIEW v AS SELECT a FROM outer_view
---- manual
error 1462 (HY000)

ALTER VIEW v AS SELECT 7 AS a;
RENAME TABLE outer_view TO renamed

SELECT * FROM renamed
----
7

# A view keeps the meaning that it had under the mode of its day.
SET sql_mode = 'PIPES_AS_CONCAT,ANSI_QUOTES';
CREATE VIEW moded AS SELECT "a" || 'x' AS s FROM t;
SET sql_mode = DEFAULT

SELECT * FROM moded
----
1x

ALTER TABLE v ADD x INT
----
error 1347 (HY000)

DROP VIEW t
---- manual
error 1347 (HY000)

DROP TABLE v
---- manual
error 1051 (42S02)

DROP VIEW v, joined

DROP VIEW v
---- manual
error 1051 (42S02)
