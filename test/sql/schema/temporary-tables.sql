CREATE TABLE t (a INT);
INSERT INTO t VALUES (1)

CREATE TEMPORARY TABLE t AS SELECT a + 1 AS a FROM t
----
affected 1

SELECT * FROM t
----
2

b: SELECT * FROM t
----
1

CREATE TEMPORARY TABLE t (a INT)
----
error 1050 (42S01)

ALTER TABLE t ADD id INT AUTO_INCREMENT PRIMARY KEY, ADD UNIQUE (a)

INSERT INTO t (a) VALUES (3)
----
affected 1, id 2

CREATE VIEW v AS SELECT * FROM t
----
error 1352 (HY000)

TRUNCATE t;
ALTER TABLE t RENAME scratch

SELECT COUNT(*) FROM scratch
----
0

b: SELECT * FROM scratch
----
error 1146 (42S02)

DROP TEMPORARY TABLE t
----
error 1051 (42S02)

DROP TABLE scratch

# Creating one does not commit, and a rollback takes its rows but leaves it.
BEGIN;
SELECT * FROM t;
INSERT INTO t VALUES (5);
CREATE TEMPORARY TABLE kept (a INT PRIMARY KEY);
INSERT INTO kept SELECT a FROM t

SELECT * FROM kept
----
1
5

ROLLBACK

SELECT * FROM kept
----
(no rows)

BEGIN;
INSERT INTO kept VALUES (1);
INSERT INTO t VALUES (6);
DROP TEMPORARY TABLE kept;
COMMIT

SELECT * FROM t
---- sorted
1
6
