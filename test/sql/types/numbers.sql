# Storing numbers: a strict write refuses what does not fit, and any other keeps the nearest value.
CREATE TABLE n (i TINYINT, u BIGINT UNSIGNED, d DECIMAL(5,2), f FLOAT, g DOUBLE(6,2), b BIT(4), y YEAR, z INT(5) ZEROFILL)

INSERT INTO n (i) VALUES (128)
----
error 1264 (22003)

INSERT INTO n (u) VALUES (-1)
----
error 1264 (22003)

INSERT INTO n (i) VALUES ('abc')
---- manual
error 1366 (HY000)

INSERT INTO n (i) VALUES ('12abc')
----
error 1265 (01000)

INSERT INTO n (b) VALUES (16)
----
error 1406 (22001)

INSERT INTO n VALUES (2.5, 18446744073709551615, 1.005, 1.23456789, 3.14159, b'1010', 69, 42)
---- warnings
affected 1
note 1265

INSERT INTO n VALUES (2.5e0, '1e3', ' -7.1', 16777217, '2', 3, '0', 123456)
---- warnings
affected 1

INSERT IGNORE INTO n VALUES (-1000, -1, 1000, 1e39, 1e5, 16, 1900, -1)
---- warnings
affected 1
warning 1264
warning 1264
warning 1264
warning 1264
warning 1264
warning 1264
warning 1264
warning 1264

SELECT i, u, d, f, g, b + 0, y, z FROM n
----
3 | 18446744073709551615 | 1.01 | 1.23457 | 3.14 | 10 | 2069 | 00042
2 | 1000 | -7.10 | 16777200 | 2.00 | 3 | 2000 | 123456
-128 | 0 | 999.99 | 3.40282e38 | 9999.99 | 15 | 0000 | 00000

# A quotient keeps more digits than it shows.
SELECT 1 / 3, 1 / 3 * 3, 2.00 / 3, 1 / 3 + 1 / 3 + 1 / 3
----
0.3333 | 1.0000 | 0.666667 | 1.0000

SELECT 1 / 3 = 0.3333
---- manual
0

SELECT 99999999999999999999999999999999999.000000000000000000000000000001 + 0, 18446744073709551616, 1e15, 1e-15, 0.1e0 + 0.2e0
----
99999999999999999999999999999999999.000000000000000000000000000001 | 18446744073709551616 | 1e15 | 0.000000000000001 | 0.30000000000000004

SELECT CAST(-1 AS UNSIGNED), CAST(18446744073709551615 AS SIGNED), CAST(1.5 AS SIGNED), CAST(2.5e0 AS SIGNED), CAST('1.9' AS SIGNED)
----
18446744073709551615 | -1 | 2 | 2 | 1

SELECT CAST(1000 AS DECIMAL(4,2)), '1x' + 1
---- warnings
99.99 | 2
warning 1264
warning 1292

SELECT CAST(1 AS DECIMAL(66))
----
error 1426 (42000)

SELECT 1e999
----
error 1367 (22007)

# Hex and bit literals are numbers only where one is wanted.
SELECT 0x41, 0x41 + 0, 0x41 = 65, b'1000001', CAST(0x41 AS UNSIGNED), _binary 0x31 + 0, _latin1 0xE9
----
A | 65 | 1 | A | 65 | 1 | é

# A string constant meets a BIGINT exactly, though a double cannot tell these apart.
CREATE TABLE ids (id BIGINT PRIMARY KEY, copy BIGINT);
INSERT INTO ids VALUES (9007199254740992, 9007199254740992), (9007199254740993, 9007199254740993)

SELECT id FROM ids WHERE id = '9007199254740993' AND copy = '9007199254740993'
----
9007199254740993

SELECT y FROM n WHERE y = 69 OR y = '2000'
----
2069
2000

UPDATE IGNORE n SET i = '300x', d = 1e-300 LIMIT 1
---- warnings manual
affected 1
warning 1264
note 1265
