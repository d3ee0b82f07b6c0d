CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(9))

PREPARE put FROM 'INSERT INTO t VALUES (?, ?)';
SET @id = 1, @name = 'one'; EXECUTE put USING @id, @name;
SET @id = '2'; EXECUTE PUT USING @id, @unset

SET @sql = CONCAT('SELECT * FROM t ORDER BY id', ' LIMIT ?'), @count = 5; PREPARE list FROM @sql

EXECUTE list USING @count
----
1 | one
2 | NULL

EXECUTE list
----
error 1210 (HY000)

EXECUTE put USING @id, @name
----
error 1062 (23000)

b: EXECUTE list USING @count
----
error 1243 (HY000)

PREPARE change_schema FROM 'ALTER TABLE t ADD more INT DEFAULT 3'; EXECUTE change_schema

EXECUTE list USING @count
----
1 | one | 3
2 | NULL | 3

PREPARE list FROM 'SELECT * FROM absent'
----
error 1146 (42S02)

EXECUTE list USING @count
----
error 1243 (HY000)

PREPARE nested FROM 'EXECUTE put'
----
error 1295 (HY000)

DEALLOCATE PREPARE put

DEALLOCATE PREPARE put
----
error 1243 (HY000)

SELECT * FROM t WHERE id = ?
----
error 1064 (42000)

# A placeholder can stand for an OUT or INOUT argument.
CREATE PROCEDURE swap_in(n INT, OUT doubled INT, INOUT total INT) SET doubled = 2 * n, total = total + n;
PREPARE calling FROM 'CALL swap_in(?, ?, ?)';
SET @n = 4, @total = 10;
EXECUTE calling USING @n, @doubled, @total

SELECT @n, @doubled, @total
----
4 | 8 | 14
