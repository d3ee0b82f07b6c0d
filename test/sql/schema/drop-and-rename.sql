CREATE TABLE a (id INT PRIMARY KEY AUTO_INCREMENT);
CREATE TABLE b (name CHAR(1));
INSERT INTO a VALUES (5);
INSERT INTO b VALUES ('x')

RENAME TABLE a TO spare, b TO a, spare TO b

SELECT * FROM a, b
----
x | 5

# A statement that fails renames and drops nothing.
RENAME TABLE a TO c, missing TO d
----
error 1146 (42S02)

RENAME TABLE a TO b
----
error 1050 (42S01)

DROP TABLE a, missing
---- manual
error 1051 (42S02)

TRUNCATE b

INSERT INTO b VALUES (NULL)
----
affected 1, id 1

SELECT * FROM b
----
1

DROP TABLE IF EXISTS missing, b
---- warnings
ok
note 1051

DROP TABLE b
----
error 1051 (42S02)

CREATE DATABASE schema_other CHARACTER SET latin1
----
affected 1

CREATE DATABASE schema_other
----
error 1007 (HY000)

CREATE TABLE schema_other.t (c CHAR(1));
INSERT INTO schema_other.t VALUES ('x');
ALTER TABLE schema_other.t RENAME schema_other.u

SELECT COLLATION(c) FROM schema_other.u
----
latin1_swedish_ci

DROP DATABASE schema_other
----
affected 1

DROP DATABASE schema_other
----
error 1008 (HY000)

SELECT * FROM schema_other.u
---- manual
error 1049 (42000)

CREATE DATABASE information_schema
----
error 1044 (42000)
