CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, u INT UNIQUE)

INSERT INTO t (u) VALUES (1), (2), (3)
----
affected 3, id 1

INSERT INTO t VALUES (0, 4), (NULL, 5), (DEFAULT, 6)
----
affected 3, id 4

INSERT INTO t VALUES (100, 7)
----
affected 1, id 100

SELECT LAST_INSERT_ID()
----
4

INSERT INTO t VALUES (50, 8), (NULL, 9), (51, 10), (NULL, 11)
----
affected 4, id 101

INSERT INTO t (u) VALUES (12)
----
affected 1, id 105

INSERT INTO t VALUES (NULL, 13), (200, 14), (NULL, 15)
----
affected 3, id 106

# A value is not given again after an error, a rollback or a delete.
INSERT INTO t (u) VALUES (1)
----
error 1062 (23000)

BEGIN; INSERT INTO t (u) VALUES (16); ROLLBACK

INSERT INTO t (u) VALUES (17)
----
affected 1, id 204

DELETE FROM t WHERE u = 17
----
affected 1

INSERT IGNORE INTO t (u) VALUES (1), (18), (2), (19)
----
affected 2, id 205

INSERT INTO t (u) SELECT u + 100 FROM t WHERE u < 5
----
affected 4, id 209

INSERT INTO t (u) VALUES (20)
----
affected 1, id 216

SELECT * FROM t ORDER BY id
----
1 | 1
2 | 2
3 | 3
4 | 4
5 | 5
6 | 6
50 | 8
51 | 10
100 | 7
101 | 9
102 | 11
105 | 12
106 | 13
200 | 14
201 | 15
205 | 18
206 | 19
209 | 101
210 | 102
211 | 103
212 | 104
216 | 20

UPDATE t SET id = 1000 WHERE u = 20
----
affected 1

INSERT INTO t (u) VALUES (21)
----
affected 1, id 1001

# Nobody waits for the counter.
BEGIN; INSERT INTO t (u) VALUES (22)

b: INSERT INTO t (u) VALUES (23)
----
affected 1, id 1003

COMMIT

SET auto_increment_increment = 10, auto_increment_offset = 5

INSERT INTO t (u) VALUES (24), (25)
----
affected 2, id 1005

SELECT id FROM t WHERE u IN (24, 25)
----
1005
1015

SET auto_increment_increment = 1, auto_increment_offset = 1, sql_mode = 'NO_AUTO_VALUE_ON_ZERO'

INSERT INTO t VALUES (0, 26), (-5, 27)
----
affected 2, id -5

SELECT id FROM t WHERE u IN (26, 27) ORDER BY id
----
-5
0

TRUNCATE t

INSERT INTO t VALUES ()
----
affected 1, id 1

ALTER TABLE t AUTO_INCREMENT = 70

INSERT INTO t VALUES ()
----
affected 1, id 70

DELETE FROM t; ALTER TABLE t MODIFY u BIGINT

INSERT INTO t VALUES ()
----
affected 1, id 71

CREATE TABLE tiny (id TINYINT AUTO_INCREMENT PRIMARY KEY) AUTO_INCREMENT = 127

INSERT INTO tiny VALUES ()
----
affected 1, id 127

INSERT INTO tiny VALUES ()
---- manual
error 1062 (23000)

CREATE TABLE big (id BIGINT UNSIGNED AUTO_INCREMENT, KEY (id)) AUTO_INCREMENT = 18446744073709551000;
INSERT INTO big VALUES (), ()

SELECT id, LAST_INSERT_ID() FROM big
----
18446744073709551000 | 18446744073709551000
18446744073709551001 | 18446744073709551000
