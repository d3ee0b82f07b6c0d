CREATE TABLE t (id INT PRIMARY KEY, v INT);
INSERT INTO t VALUES (1, 10), (2, 20)

# A transaction's writes are private until it commits.
BEGIN; INSERT INTO t VALUES (3, 30)

b: SELECT COUNT(*) FROM t
----
2

COMMIT

b: SELECT COUNT(*) FROM t
----
3

BEGIN; DELETE FROM t; ROLLBACK; SELECT COUNT(*) FROM t
----
ok
affected 3
ok
3

# A failed statement undoes only itself.
BEGIN; INSERT INTO t VALUES (4, 40)

INSERT INTO t VALUES (5, 50), (1, 0)
----
error 1062 (23000)

COMMIT

SELECT id FROM t ORDER BY id
----
1
2
3
4

# Savepoints.
BEGIN; SAVEPOINT one; DELETE FROM t WHERE id = 4; SAVEPOINT two; DELETE FROM t WHERE id = 3; ROLLBACK TO TWO

SELECT id FROM t ORDER BY id
----
1
2
3

ROLLBACK TO one

RELEASE SAVEPOINT two
----
error 1305 (42000)

DELETE FROM t WHERE id = 1; ROLLBACK TO SAVEPOINT one; RELEASE SAVEPOINT one

ROLLBACK TO one
----
error 1305 (42000)

COMMIT

SELECT COUNT(*) FROM t
----
4

SAVEPOINT outside

ROLLBACK TO outside
----
error 1305 (42000)

# BEGIN, a change of schema and turning autocommit on each commit what came before.
BEGIN; INSERT INTO t VALUES (5, 50); BEGIN; INSERT INTO t VALUES (6, 60); CREATE TABLE u (id INT); ROLLBACK

SET autocommit = 0; INSERT INTO t VALUES (7, 70)

b: SELECT MAX(id) FROM t
----
6

SET autocommit = 1; ROLLBACK

b: SELECT MAX(id), COUNT(*) FROM t
----
7 | 7

# Read-only transactions.
START TRANSACTION READ ONLY

DELETE FROM t
----
error 1792 (25006)

COMMIT AND CHAIN

DELETE FROM t
----
error 1792 (25006)

SET TRANSACTION READ WRITE
----
error 1568 (25001)

COMMIT; SET TRANSACTION READ ONLY; BEGIN

DELETE FROM t
----
error 1792 (25006)

COMMIT

DELETE FROM t WHERE id > 2
----
affected 5

# The snapshot is taken at the first read, unless it is asked for at the start.
BEGIN

b: UPDATE t SET v = 11 WHERE id = 1

SELECT v FROM t WHERE id = 1
----
11

START TRANSACTION WITH CONSISTENT SNAPSHOT

b: UPDATE t SET v = 12 WHERE id = 1

SELECT v FROM t WHERE id = 1
----
11

COMMIT; SET TRANSACTION ISOLATION LEVEL READ COMMITTED; BEGIN; SELECT * FROM t

b: UPDATE t SET v = 13 WHERE id = 1

SELECT v FROM t WHERE id = 1
----
13

COMMIT

# Locks.
BEGIN; UPDATE t SET v = v + 1 WHERE id = 1

b: SELECT v FROM t WHERE id = 1 FOR UPDATE NOWAIT
---- manual
error 3572 (HY000)

b: UPDATE t SET v = v + 1 WHERE id = 1
---- waits

COMMIT

b: (resume)
----
affected 1

BEGIN; UPDATE t SET v = 0 WHERE id = 1

b: BEGIN; UPDATE t SET v = 1 WHERE id = 2

UPDATE t SET v = 0 WHERE id = 2
---- waits

b: UPDATE t SET v = 1 WHERE id = 1
----
error 1213 (40001)

(resume)
----
affected 1

COMMIT

b: SELECT v FROM t
----
0
0

# A change of schema waits for an open writer, and a writer that waited behind it sees the new definition.
BEGIN; INSERT INTO t VALUES (3, 3)

b: ALTER TABLE t ADD COLUMN w INT NOT NULL DEFAULT 9, ADD INDEX (v)
---- waits

c: INSERT INTO t (id, v) VALUES (4, 4)
---- waits

COMMIT

b: (resume)

c: (resume)

SELECT * FROM t FORCE INDEX (v) WHERE v > 0 ORDER BY id
----
3 | 3 | 9
4 | 4 | 9
