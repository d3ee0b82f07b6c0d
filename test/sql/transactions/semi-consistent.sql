CREATE TABLE t (id INT PRIMARY KEY, tag INT, n INT);
INSERT INTO t VALUES (1, 1, 0), (2, 2, 0), (3, 1, 0), (4, 2, 0)

BEGIN;
UPDATE t SET n = 1 WHERE id = 1;
UPDATE t SET tag = 2 WHERE id = 3;
INSERT INTO t VALUES (5, 2, 0)

# Under READ COMMITTED an UPDATE passes locked rows whose committed versions do not match.
b: SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED

b: UPDATE t SET n = n + 10 WHERE tag = 2
----
affected 2

# It waits for one that does, and then tests the newest version.
b: UPDATE t SET n = n + 100 WHERE tag = 1
---- waits

COMMIT

b: (resume)
----
affected 1

SELECT * FROM t ORDER BY id
----
1 | 1 | 101
2 | 2 | 10
3 | 2 | 0
4 | 2 | 10
5 | 2 | 0

# A condition that waits is not tried on a committed version, which may be gone by the time that it has its answer.
CREATE FUNCTION slowly(x INT) RETURNS INT RETURN x + SLEEP(0.5);
BEGIN;
UPDATE t SET tag = 2 WHERE id = 1

b: UPDATE t SET n = 0 WHERE tag = 1 AND slowly(tag) = 1
---- waits

COMMIT

b: (resume)

SELECT n FROM t WHERE id = 1
----
101
