CREATE TABLE parents (id INT PRIMARY KEY, code INT, UNIQUE KEY (code));
CREATE TABLE children (id INT PRIMARY KEY, parent INT, FOREIGN KEY (parent) REFERENCES parents (id))

# The second insert of a unique value learns its fate from the first.
BEGIN;
INSERT INTO parents VALUES (1, 100)

b: INSERT INTO parents VALUES (2, 100)
---- waits

COMMIT

b: (resume)
----
error 1062 (23000)

BEGIN;
INSERT INTO parents VALUES (2, 200)

b: INSERT INTO parents VALUES (3, 200)
---- waits

ROLLBACK

b: (resume)
----
affected 1

# Uniqueness looks past the snapshot.
BEGIN;
SELECT COUNT(*) FROM parents
----
ok
2

b: INSERT INTO parents VALUES (4, 400)

INSERT INTO parents VALUES (5, 400)
----
error 1062 (23000)

# So does a foreign key, both ways.
INSERT INTO children VALUES (1, 4)
----
affected 1

b: INSERT INTO children VALUES (2, 3)

DELETE FROM parents WHERE id = 3
----
error 1451 (23000)

# An uncommitted child holds on to its parent.
b: DELETE FROM parents WHERE id = 4
---- waits

COMMIT

b: (resume)
----
error 1451 (23000)

# A parent that is being deleted takes no children.
BEGIN;
DELETE FROM parents WHERE id = 1

b: INSERT INTO children VALUES (3, 1)
---- waits

COMMIT

b: (resume)
----
error 1452 (23000)
