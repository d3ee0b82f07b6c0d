CREATE TABLE t (a INT); CREATE TABLE u (a INT); CREATE TABLE free (a INT)

LOCK TABLES t WRITE, u READ

SELECT * FROM free
----
error 1100 (HY000)

INSERT INTO u VALUES (1)
----
error 1099 (HY000)

b: SELECT COUNT(*) FROM u
----
0

b: SELECT COUNT(*) FROM t
---- waits

c: INSERT INTO u VALUES (1)
---- waits

# What a dump does while it has the lock.
ALTER TABLE t DISABLE KEYS; INSERT INTO t VALUES (1), (2); ALTER TABLE t ENABLE KEYS

SELECT COUNT(*) FROM u
----
0

UNLOCK TABLES

b: (resume)
----
2

c: (resume)
----
affected 1

# The lock waits for an open transaction that has written.
b: BEGIN; INSERT INTO t VALUES (3)

LOCK TABLES t READ
---- waits

b: COMMIT

(resume)
----
ok

# BEGIN gives the locks up.
BEGIN; INSERT INTO free VALUES (1); COMMIT

LOCK TABLES absent READ
----
error 1146 (42S02)

LOCK TABLES t READ, t WRITE
----
error 1066 (42000)

FLUSH TABLES WITH READ LOCK

INSERT INTO t VALUES (4)
----
error 1223 (HY000)

b: DELETE FROM free
---- waits

SELECT COUNT(*) FROM free
----
1

UNLOCK TABLES

b: (resume)
----
affected 1
