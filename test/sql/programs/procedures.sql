CREATE TABLE t (id INT PRIMARY KEY, n INT)

CREATE PROCEDURE modes(IN a INT, OUT b INT, INOUT c VARCHAR(9))
BEGIN
  SELECT a, b, c;
  SET a = a + 1, b = a * 2, c = CONCAT(c, b);
  SELECT a, b, c;
END

SET @a = 1, @b = 2, @c = 'x'

CALL modes(@a, @b, @c)
----
1 | NULL | x
2 | 4 | x4
ok

SELECT @a, @b, @c
----
1 | 4 | x4

CALL modes(1, 2, @c)
----
error 1414 (42000)

CALL modes(1)
----
error 1318 (42000)

CALL modes('one', @b, @c)
---- manual
error 1366 (HY000)

CALL nothing()
----
error 1305 (42000)

CREATE PROCEDURE flow(top INT)
whole: BEGIN
  DECLARE i INT DEFAULT 0;
  DECLARE trace TEXT DEFAULT '';
  IF top IS NULL THEN LEAVE whole; ELSEIF top < 0 THEN SET top = -top; END IF;
  counting: WHILE i < top DO
    SET i = i + 1;
    CASE i % 3 WHEN 0 THEN ITERATE counting; WHEN 1 THEN SET trace = CONCAT(trace, 'a'); ELSE SET trace = CONCAT(trace, 'b'); END CASE;
  END WHILE;
  REPEAT SET i = i - 2, trace = CONCAT(trace, i); UNTIL i <= 0 END REPEAT;
  once: LOOP
    BEGIN DECLARE i CHAR(1) DEFAULT 'z'; SET trace = CONCAT(trace, i); LEAVE once; END;
  END LOOP;
  CASE WHEN top < 9 THEN SELECT trace, i; END CASE;
END

CALL flow(-5)
----
abab31-1z | -1
ok

CALL flow(NULL)
----
ok

CALL flow(9)
----
error 1339 (20000)

# Each statement commits by itself, unless the procedure or its caller has begun a transaction.
CREATE PROCEDURE fill(a INT, b INT) BEGIN INSERT INTO t VALUES (a, 0); INSERT INTO t VALUES (b, 0), (b + 1, 0); END

CALL fill(1, 2)
---- manual
affected 2

CALL fill(4, 0)
----
error 1062 (23000)

CREATE PROCEDURE undone() BEGIN START TRANSACTION; CALL fill(10, 11); ROLLBACK; START TRANSACTION; DELETE FROM t WHERE id = 1; END

CALL undone()

b: SELECT id FROM t
----
1
2
3
4

COMMIT

b: SELECT id FROM t
----
2
3
4

# A variable hides a column, and serves in LIMIT and INTO.
CREATE PROCEDURE pick(n INT, OUT found INT) BEGIN SELECT id INTO found FROM t WHERE t.n < n ORDER BY id DESC LIMIT n; END

CALL pick(1, @found)

SELECT @found
----
4

CALL pick(2, @found)
----
error 1172 (42000)

CALL pick(0, @found)
---- warnings
ok
warning 1329

SELECT @found
----
NULL

CREATE PROCEDURE scratch(name TEXT)
BEGIN
  CREATE TEMPORARY TABLE work (x INT);
  INSERT INTO work SELECT id FROM t;
  SET @text = CONCAT('SELECT ', name, '(x) FROM work');
  PREPARE s FROM @text; EXECUTE s; DEALLOCATE PREPARE s;
  DROP TEMPORARY TABLE work;
END

CALL scratch('SUM')
---- manual
9
ok

CALL scratch('MAX')
---- manual
4
ok

CREATE PROCEDURE factorial(n INT, OUT f BIGINT) IF n <= 1 THEN SET f = 1; ELSE CALL factorial(n - 1, f); SET f = f * n; END IF

CALL factorial(2, @f)
----
error 1456 (HY000)

SET max_sp_recursion_depth = 19; CALL factorial(20, @f)

SELECT @f
----
2432902008176640000

CALL factorial(21, @f)
----
error 1456 (HY000)

# A procedure keeps the mode and the database that it was created under.
SET sql_mode = 'PIPES_AS_CONCAT'

CREATE PROCEDURE settings() SELECT 'a' || 'b', @@sql_mode, DATABASE()

SET sql_mode = 'ANSI_QUOTES'; USE information_schema

CALL programs_procedures.settings()
----
ab | PIPES_AS_CONCAT | programs_procedures
ok

SELECT @@sql_mode, DATABASE()
----
ANSI_QUOTES | information_schema
