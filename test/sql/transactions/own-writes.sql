# Under REPEATABLE READ a write sees the newest row, and from then on so does its transaction, through every index.
CREATE TABLE t (id INT PRIMARY KEY, k INT, note INT, KEY (k));
INSERT INTO t VALUES (1, 10, 0), (2, 20, 0), (3, 30, 0), (4, 40, 0), (6, 60, 0)

BEGIN;
SELECT COUNT(*) FROM t
----
ok
5

b: UPDATE t SET k = k + 1 WHERE id <= 4;
INSERT INTO t VALUES (5, 50, 0);
DELETE FROM t WHERE id = 6

UPDATE t SET k = k + 1 WHERE id = 1;
UPDATE t SET note = 1 WHERE id IN (2, 5);
DELETE FROM t WHERE id = 3;
INSERT INTO t VALUES (6, 66, 0)

SELECT id, k FROM t FORCE INDEX (k) WHERE k > 0 ORDER BY k
----
1 | 12
2 | 21
4 | 40
5 | 50
6 | 66

SELECT id, k, note FROM t ORDER BY id
----
1 | 12 | 0
2 | 21 | 1
4 | 40 | 0
5 | 50 | 1
6 | 66 | 0

COMMIT;
SELECT id, k FROM t FORCE INDEX (k) WHERE k > 0 ORDER BY k
----
ok
1 | 12
2 | 21
4 | 41
5 | 50
6 | 66

# A statement does not meet the rows that it has moved.
UPDATE t SET k = k + 100 WHERE k > 0;
UPDATE t SET id = id + 10;
SELECT id, k FROM t ORDER BY id
----
affected 5
affected 5
11 | 112
12 | 121
14 | 141
15 | 150
16 | 166
