CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, a DECIMAL(5,2) DEFAULT 1.5, b ENUM('x','y') NOT NULL DEFAULT 'Y', c BIT(4) DEFAULT b'101', d DATE DEFAULT '2020-1-2', e INT DEFAULT -3, f VARCHAR(9) DEFAULT 'it''s', g INT DEFAULT (e * 2)) AUTO_INCREMENT = 10

INSERT INTO t () VALUES ()
----
affected 1, id 10

SELECT id, a, b, c + 0, d, e, f, g FROM t
----
10 | 1.50 | y | 5 | 2020-01-02 | -3 | it's | -6

CREATE TABLE t (a INT)
----
error 1050 (42S01)

CREATE TABLE IF NOT EXISTS t (a INT)
---- warnings
ok
note 1050

CREATE TABLE nowhere.t (a INT)
----
error 1049 (42000)

# Columns.
CREATE TABLE bad (a INT, A INT)
----
error 1060 (42S21)

CREATE TABLE bad (`a ` INT)
----
error 1166 (42000)

CREATE TABLE bad (a INT DEFAULT 'x')
----
error 1067 (42000)

CREATE TABLE bad (a TINYINT DEFAULT 300)
----
error 1067 (42000)

CREATE TABLE bad (a CHAR(2) DEFAULT 'abc')
----
error 1067 (42000)

CREATE TABLE bad (a INT NOT NULL DEFAULT NULL)
----
error 1067 (42000)

CREATE TABLE bad (a INT AUTO_INCREMENT DEFAULT 1 PRIMARY KEY)
----
error 1067 (42000)

CREATE TABLE unfit (a TEXT DEFAULT 'x')
---- manual
error 1101 (42000)

CREATE TABLE unfit (a INT DEFAULT CURRENT_TIMESTAMP)
---- manual
error 1067 (42000)

CREATE TABLE bad (a INT ON UPDATE CURRENT_TIMESTAMP)
----
error 1294 (HY000)

CREATE TABLE bad (a CHAR(3) AUTO_INCREMENT PRIMARY KEY)
----
error 1063 (42000)

CREATE TABLE bad (a CHAR(256))
----
error 1074 (42000)

CREATE TABLE unfit (a VARCHAR(20000) CHARACTER SET utf8mb4)
---- manual
error 1074 (42000)

CREATE TABLE bad (a VARCHAR(10000), b VARCHAR(10000)) CHARACTER SET utf8mb4
----
error 1118 (42000)

CREATE TABLE bad (a DECIMAL(66))
----
error 1426 (42000)

CREATE TABLE bad (a DECIMAL(3,4))
----
error 1427 (42000)

CREATE TABLE bad (a DATETIME(7))
----
error 1426 (42000)

CREATE TABLE bad (a BIT(65))
----
error 1439 (42000)

CREATE TABLE bad (a ENUM('x','X'))
----
error 1291 (HY000)

CREATE TABLE bad (a CHAR(1) CHARACTER SET nonsense)
----
error 1115 (42000)

CREATE TABLE bad (a CHAR(1) CHARACTER SET latin1 COLLATE utf8mb4_bin)
----
error 1253 (42000)

# Keys.
CREATE TABLE bad (a INT AUTO_INCREMENT)
----
error 1075 (42000)

CREATE TABLE bad (a INT PRIMARY KEY, b INT PRIMARY KEY)
----
error 1068 (42000)

CREATE TABLE unfit (a INT NULL PRIMARY KEY)
---- manual
error 1171 (42000)

CREATE TABLE bad (a INT, KEY (b))
----
error 1072 (42000)

CREATE TABLE bad (a INT, KEY k (a), KEY K (a))
----
error 1061 (42000)

CREATE TABLE bad (a INT, KEY (a, a))
----
error 1060 (42S21)

CREATE TABLE bad (a INT, KEY (a(2)))
----
error 1089 (HY000)

CREATE TABLE bad (a INT, KEY `primary` (a))
----
error 1280 (42000)

CREATE TABLE bad (a TEXT PRIMARY KEY)
----
error 1170 (42000)

CREATE TABLE bad (a VARCHAR(800) PRIMARY KEY) CHARACTER SET utf8mb4
----
error 1071 (42000)

CREATE TABLE bad (a INT, FULLTEXT (a))
----
error 1283 (HY000)

CREATE TABLE bad (a GEOMETRY, SPATIAL KEY (a))
----
error 1252 (42000)

# Options.
CREATE TABLE bad (a INT) ENGINE = nonsense
----
error 1286 (42000)

CREATE TABLE unfit (a INT) COMPRESSION = 'rar'
---- manual
error 1912 (HY000)

SELECT * FROM bad
----
error 1146 (42S02)

# LIKE copies keys and defaults, but no rows and no counter.
CREATE TABLE twin LIKE t

INSERT INTO twin (e) VALUES (4)
----
affected 1, id 1

SELECT id, a, g FROM twin
----
1 | 1.50 | 8

# A query's columns follow those that are only declared.
CREATE TABLE copy (extra INT DEFAULT 7, a CHAR(9)) SELECT id, a, CONCAT(f, '!') AS loud, NULL AS nothing FROM t
----
affected 1

SELECT * FROM copy
---- names
extra | id | a | loud | nothing
7 | 10 | 1.50 | it's! | NULL

CREATE TABLE bad (UNIQUE (n)) SELECT 1 AS n UNION ALL SELECT 1
----
error 1062 (23000)

SELECT * FROM bad
----
error 1146 (42S02)

CREATE TABLE lenient (UNIQUE (n)) IGNORE SELECT 1 AS n UNION ALL SELECT 1
----
affected 1

# A FLOAT's default keeps the digits that the type holds and does not print.
CREATE TABLE precise (f FLOAT DEFAULT 1.2345678, g FLOAT DEFAULT 0.1);
INSERT INTO precise VALUES ()

SELECT f + 0e0, g FROM precise
----
1.2345677614212036 | 0.1
