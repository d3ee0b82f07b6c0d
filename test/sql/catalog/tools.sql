# What drivers, ORMs and dump tools send, and servers that imitate MySQL often refuse.
CREATE TABLE u (id INT PRIMARY KEY, name VARCHAR(9) NOT NULL DEFAULT 'x');
CREATE TABLE p (id INT PRIMARY KEY, uid INT);
INSERT INTO u (id) VALUES (1), (2);
INSERT INTO p VALUES (7, 1), (8, 1);
PREPARE defaults FROM 'SELECT column_default, is_nullable FROM information_schema.columns WHERE table_schema = ?';
SET @schema = DATABASE()

EXECUTE defaults USING @schema
---- manual sorted
NULL | NO
NULL | NO
NULL | YES
x | NO

SELECT u.id, j FROM u LEFT JOIN LATERAL (SELECT JSON_ARRAYAGG(p.id) j FROM p WHERE p.uid = u.id) x ON TRUE ORDER BY 1
---- manual
1 | [7, 8]
2 | NULL

b: SELECT GET_LOCK('migration', 0)
----
1

SELECT GET_LOCK('migration', 0.01), IS_FREE_LOCK('migration')
----
0 | 0

SELEC 1
----
error 1064 (42000)

SELECT logfile_group_name, file_name, total_extents, initial_size, engine, extra FROM information_schema.files
WHERE file_type = 'UNDO LOG' AND logfile_group_name IN (
  SELECT DISTINCT logfile_group_name FROM information_schema.files WHERE tablespace_name IN (
    SELECT DISTINCT tablespace_name FROM information_schema.partitions WHERE table_schema = DATABASE()))
GROUP BY logfile_group_name, file_name, engine, total_extents, initial_size, extra ORDER BY logfile_group_name
----
(no rows)

SELECT column_name, JSON_EXTRACT(histogram, '$."number-of-buckets-specified"') FROM information_schema.column_statistics
WHERE schema_name = DATABASE() AND table_name = 'u'
---- manual
(no rows)

SHOW PLUGINS

SHOW TABLE STATUS LIKE 'u'

# A subquery's columns get no made-up names, which could be too long for another server to load.
CREATE VIEW top AS SELECT (SELECT MAX( id ) FROM p) AS id

SELECT view_definition FROM information_schema.views WHERE table_schema = DATABASE() AND view_definition LIKE '% AS % AS %'
----
(no rows)

SELECT word FROM information_schema.keywords WHERE reserved = 1 AND word IN ('select', 'penguin')
---- manual
SELECT

SELECT * FROM performance_schema.nothing
----
error 1146 (42S02)

# A dump of MariaDB's has values for generated columns.
CREATE TABLE doubled (n INT, twice INT AS (2 * n));
SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO';
INSERT INTO doubled VALUES (1, 2), (2, 99)

SELECT * FROM doubled
----
1 | 2
2 | 4
