CREATE TABLE t (id INT PRIMARY KEY, a INT);
INSERT INTO t VALUES (1, 1)

# An index waits for an open writer, and then has its rows.
BEGIN;
INSERT INTO t VALUES (2, 2)

b: CREATE INDEX by_a ON t (a)
---- waits

COMMIT

b: (resume)
----
ok

SELECT id FROM t FORCE INDEX (by_a) WHERE a = 2
----
2

# A schema change commits what came before it.
BEGIN;
INSERT INTO t VALUES (3, 3);
CREATE TABLE u (a INT);
ROLLBACK

SELECT COUNT(*) FROM t
----
3

# A table stays while a transaction that has read it is open.
BEGIN;
SELECT * FROM t

b: DROP TABLE t
---- waits

SELECT COUNT(*) FROM t
----
3

COMMIT

b: (resume)
----
ok

SELECT * FROM t
----
error 1146 (42S02)

# A snapshot from before a table was copied cannot read it.
INSERT INTO u VALUES (1);
CREATE TABLE other (a INT);
BEGIN;
SELECT * FROM other

b: ALTER TABLE u MODIFY a BIGINT

SELECT * FROM u
----
error 1412 (HY000)

ROLLBACK
