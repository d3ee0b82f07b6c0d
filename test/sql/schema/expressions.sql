CREATE TABLE t (a INT, b INT AS (a * 2) STORED, c INT AS (b + 1), CONSTRAINT small CHECK (a < 100));
INSERT INTO t (a) VALUES (1), (20)

ALTER TABLE t ADD d INT AS (a + c), ADD KEY (d), ADD e INT DEFAULT (a + 5)

SELECT * FROM t WHERE d = 61
----
20 | 40 | 41 | 61 | 25

ALTER TABLE t MODIFY b INT AS (a * 3) STORED

SELECT * FROM t ORDER BY d
----
1 | 3 | 4 | 5 | 6
20 | 60 | 61 | 81 | 25

ALTER TABLE t DROP b
---- manual
error 3108 (HY000)

ALTER TABLE t ADD CONSTRAINT tiny CHECK (a < 10)
---- manual
error 3819 (HY000)

ALTER TABLE t DROP CONSTRAINT small;
INSERT INTO t (a) VALUES (500)

ALTER TABLE t DROP CHECK small
---- manual
error 3821 (HY000)

CREATE TABLE bad (a INT AS (RAND()) STORED)
---- manual
error 3102 (HY000)

CREATE TABLE bad (a INT AS (b), b INT AS (1))
---- manual
error 3107 (HY000)

CREATE TABLE bad (a INT AS (missing))
----
error 1054 (42S22)

CREATE TABLE bad (a INT AUTO_INCREMENT KEY, CHECK (a > 0))
---- manual
error 3818 (HY000)

CREATE TABLE bad (a INT CHECK (b > 0), b INT)
---- manual
error 3813 (HY000)

CREATE TABLE bad (a INT, CHECK (a > (SELECT 1)))
---- manual
error 3815 (HY000)

CREATE TABLE bad (a INT DEFAULT (@x))
---- manual
error 3769 (HY000)

# An index on an expression adds no column that can be seen.
CREATE TABLE people (name VARCHAR(9), UNIQUE KEY ((REVERSE(name))))
---- manual
ok

INSERT INTO people VALUES ('ab')
---- manual
affected 1

INSERT INTO people VALUES ('ab')
---- manual
error 1062 (23000)

SELECT * FROM people
---- manual
ab

ALTER TABLE people RENAME COLUMN name TO other
---- manual
error 3837 (HY000)
