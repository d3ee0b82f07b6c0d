CREATE TABLE jobs (id INT PRIMARY KEY, state INT NOT NULL, KEY (state));
INSERT INTO jobs VALUES (10, 0), (20, 0), (30, 0)

BEGIN;
SELECT id FROM jobs WHERE id = 10 FOR UPDATE
----
ok
10

b: BEGIN

b: SELECT id FROM jobs WHERE id = 10 FOR UPDATE NOWAIT
---- manual
error 3572 (HY000)

b: SELECT id FROM jobs ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED
----
20

c: SELECT id FROM jobs ORDER BY id FOR UPDATE SKIP LOCKED
----
30

# Plain reads never wait.
c: SELECT COUNT(*) FROM jobs
----
3

UPDATE jobs SET state = 1 WHERE id = 10

b: SELECT state FROM jobs WHERE id = 10 LOCK IN SHARE MODE
---- waits

COMMIT

b: (resume)
----
1

# Shared locks go together, and keep writers out.
SELECT state FROM jobs WHERE id = 10 LOCK IN SHARE MODE
----
1

DELETE FROM jobs WHERE id = 10
---- waits

b: COMMIT

(resume)
----
affected 1

# A locked range keeps inserts out of its gaps, and only out of those.
BEGIN;
SELECT id FROM jobs WHERE id > 20 FOR UPDATE
----
ok
30

b: INSERT INTO jobs VALUES (5, 0)
----
affected 1

b: INSERT INTO jobs VALUES (25, 0)
---- waits

ROLLBACK

b: (resume)
----
affected 1

# READ COMMITTED locks no gaps, and keeps no lock on a row that does not match.
SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
BEGIN;
UPDATE jobs SET state = 2 WHERE id + 0 = 25
----
ok
ok
affected 1

b: INSERT INTO jobs VALUES (27, 0)
----
affected 1

b: UPDATE jobs SET state = 3 WHERE id = 20
----
affected 1

COMMIT

SELECT * FROM jobs ORDER BY id
----
5 | 0
20 | 3
25 | 2
27 | 0
30 | 0
