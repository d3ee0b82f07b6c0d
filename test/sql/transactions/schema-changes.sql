CREATE TABLE t (id INT PRIMARY KEY, n INT);
CREATE TABLE other (id INT PRIMARY KEY);
INSERT INTO t VALUES (1, 1)

# A new index waits for open writers, and includes their rows.
BEGIN;
INSERT INTO t VALUES (2, 2)

b: CREATE UNIQUE INDEX by_n ON t (n)
---- waits

INSERT INTO t VALUES (3, 3);
COMMIT

b: (resume)
---- manual
ok

SELECT n FROM t FORCE INDEX (by_n) WHERE n > 0 ORDER BY n
----
1
2
3

# It waits for open readers too, and later transactions wait for it and see its result.
BEGIN;
SELECT COUNT(*) FROM t
----
ok
3

b: ALTER TABLE t RENAME COLUMN n TO renamed
---- waits

c: BEGIN

c: SELECT * FROM t WHERE id = 1
---- waits names

COMMIT

b: (resume)
---- manual
ok

c: (resume)
----
id | renamed
1 | 1

c: COMMIT

# A snapshot that is older than a table's contents cannot read it.
BEGIN;
SELECT COUNT(*) FROM other
----
ok
0

b: TRUNCATE t

SELECT * FROM t
----
error 1412 (HY000)

COMMIT

BEGIN;
INSERT INTO t VALUES (1, 1)

b: DROP TABLE t
---- waits

c: INSERT INTO t VALUES (2, 2)
---- waits

COMMIT

b: (resume)
----
ok

c: (resume)
----
error 1146 (42S02)
