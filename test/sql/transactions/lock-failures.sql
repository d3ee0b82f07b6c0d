CREATE TABLE t (id INT PRIMARY KEY, n INT);
INSERT INTO t VALUES (1, 0), (2, 0), (3, 0)

# A time-out undoes the statement and leaves the transaction.
BEGIN;
UPDATE t SET n = 1 WHERE id = 3

b: SET innodb_lock_wait_timeout = 1;
BEGIN;
UPDATE t SET n = 5 WHERE id = 1

b: UPDATE t SET n = n + 10
----
error 1205 (HY000)

b: COMMIT;
SET innodb_lock_wait_timeout = 50

COMMIT;
SELECT * FROM t ORDER BY id
----
ok
1 | 5
2 | 0
3 | 1

# A deadlock undoes the whole transaction.
BEGIN;
UPDATE t SET n = 100 WHERE id = 1

b: BEGIN;
UPDATE t SET n = 200 WHERE id = 2

UPDATE t SET n = 100 WHERE id = 2
---- waits

b: UPDATE t SET n = 200 WHERE id = 1
----
error 1213 (40001)

(resume)
----
affected 1

b: SELECT * FROM t ORDER BY id
----
1 | 5
2 | 0
3 | 1

COMMIT

b: SELECT * FROM t ORDER BY id
----
1 | 100
2 | 100
3 | 1
