CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (1), (2), (3)

CREATE PROCEDURE walk()
BEGIN
  DECLARE done BOOL DEFAULT FALSE;
  DECLARE x, total INT DEFAULT 0;
  DECLARE ids CURSOR FOR SELECT id FROM t WHERE id > x ORDER BY id;
  DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = TRUE;
  SET x = 1;
  OPEN ids;
  reading: LOOP
    FETCH ids INTO x;
    IF done THEN LEAVE reading; END IF;
    SET total = total + x;
    INSERT INTO t VALUES (x + 10);
  END LOOP;
  CLOSE ids;
  SET done = FALSE;
  SELECT id INTO x FROM t WHERE id < 0;
  SELECT total, x, done;
END

CALL walk()
---- manual
5 | 3 | 1
ok

CREATE PROCEDURE misuse(how INT)
BEGIN
  DECLARE x, y INT;
  DECLARE ids CURSOR FOR SELECT id FROM t WHERE id < 0;
  IF how > 0 THEN OPEN ids; END IF;
  CASE how WHEN 1 THEN OPEN ids; WHEN 2 THEN FETCH ids INTO x, y; ELSE FETCH ids INTO x; END CASE;
END

CALL misuse(0)
----
error 1326 (24000)

CALL misuse(1)
----
error 1325 (24000)

CALL misuse(2)
----
error 1328 (HY000)

CALL misuse(3)
----
error 1329 (02000)

# The innermost block goes first, and within it the most specific handler.
CREATE PROCEDURE choose()
BEGIN
  DECLARE duplicate CONDITION FOR 1062;
  DECLARE CONTINUE HANDLER FOR SQLEXCEPTION SET @trace = CONCAT(@trace, ' class');
  DECLARE CONTINUE HANDLER FOR SQLSTATE '23000' SET @trace = CONCAT(@trace, ' state');
  DECLARE CONTINUE HANDLER FOR duplicate SET @trace = CONCAT(@trace, ' number');
  DECLARE CONTINUE HANDLER FOR SQLWARNING SET @trace = CONCAT(@trace, ' warning');
  SET @trace = 'start';
  INSERT INTO t VALUES (50), (1);
  INSERT INTO t VALUES (NULL);
  IF (SELECT id FROM t) THEN SET @trace = 'then'; ELSE SET @trace = 'else'; END IF;
  DO CAST('x' AS SIGNED);
  BEGIN
    DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN SET @trace = CONCAT(@trace, ' inner'); DELETE FROM nothing; END;
    INSERT INTO t VALUES (1);
    SET @trace = 'unreached';
  END;
  SET @trace = CONCAT(@trace, ' end');
END

CALL choose()

SELECT @trace, (SELECT COUNT(*) FROM t WHERE id = 50)
----
start number state class warning inner class end | 0

SIGNAL SQLSTATE '45000'
---- message
error 1644 (45000): Unhandled user-defined exception condition

SIGNAL SQLSTATE '02001'
----
error 1643 (02001)

SIGNAL SQLSTATE '22012' SET MYSQL_ERRNO = 9001, MESSAGE_TEXT = 'mine', TABLE_NAME = 't'
---- message
error 9001 (22012): mine

GET DIAGNOSTICS @count = NUMBER

GET DIAGNOSTICS CONDITION 1 @code = MYSQL_ERRNO, @state = RETURNED_SQLSTATE, @text = MESSAGE_TEXT, @name = TABLE_NAME

SELECT @count, @code, @state, @text, @name
----
1 | 9001 | 22012 | mine | t

SIGNAL SQLSTATE '01000' SET MESSAGE_TEXT = 'careful'
---- warnings message
ok
warning 1642: careful

SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = NULL
----
error 1231 (42000)

SIGNAL SQLSTATE '45000' SET MYSQL_ERRNO = 0
----
error 1231 (42000)

RESIGNAL
----
error 1645 (0K000)

GET STACKED DIAGNOSTICS @count = NUMBER
---- manual
error 3004 (0Z002)

CREATE PROCEDURE careful(how INT)
BEGIN
  DECLARE EXIT HANDLER FOR SQLEXCEPTION
  BEGIN
    GET DIAGNOSTICS CONDITION 1 @code = MYSQL_ERRNO;
    ROLLBACK;
    CASE how
      WHEN 1 THEN RESIGNAL;
      WHEN 2 THEN RESIGNAL SET MESSAGE_TEXT = 'renamed';
      WHEN 3 THEN RESIGNAL SQLSTATE '45001' SET MYSQL_ERRNO = 5;
      ELSE BEGIN END;
    END CASE;
  END;
  START TRANSACTION;
  INSERT INTO t VALUES (60);
  INSERT INTO t VALUES (NULL);
  COMMIT;
END

CALL careful(1)
---- message
error 1048 (23000): Column 'id' cannot be null

CALL careful(2)
---- message
error 1048 (23000): renamed

CALL careful(3)
---- message
error 5 (45001): Column 'id' cannot be null

CALL careful(4)
---- manual warnings
ok

SELECT @code, (SELECT COUNT(*) FROM t WHERE id = 60)
----
1048 | 0

CREATE FUNCTION tries(x INT) RETURNS TEXT DETERMINISTIC
BEGIN
  DECLARE EXIT HANDLER FOR 1062 RETURN 'taken';
  INSERT INTO t VALUES (x);
  RETURN 'added';
END

SELECT tries(1), tries(70), tries(70)
---- warnings
taken | added | taken

# A deadlock has undone the calling statement, so a function cannot go on from it.
CREATE FUNCTION grabs(x INT) RETURNS INT DETERMINISTIC
BEGIN
  DECLARE CONTINUE HANDLER FOR SQLEXCEPTION RETURN 0;
  DELETE FROM t WHERE id = x;
  RETURN 1;
END

BEGIN; DELETE FROM t WHERE id = 1

b: BEGIN; DELETE FROM t WHERE id = 2; INSERT INTO t VALUES (80), (81), (82)

b: DELETE FROM t WHERE id = 1
---- waits

SELECT grabs(2)
----
error 1213 (40001)

b: (resume)
----
affected 1
