CREATE TABLE t (d DATE, dt DATETIME, f DATETIME(2), ts TIMESTAMP NULL, t TIME(1))

INSERT INTO t (d) VALUES ('2021-02-29')
----
error 1292 (22007)

INSERT INTO t (d) VALUES ('0000-00-00')
----
error 1292 (22007)

INSERT INTO t (dt) VALUES ('2021-00-01')
----
error 1292 (22007)

INSERT INTO t (ts) VALUES ('2038-01-19 03:14:08')
----
error 1292 (22007)

INSERT INTO t (t) VALUES ('839:00:00')
----
error 1292 (22007)

# Fractions round.
INSERT INTO t VALUES (200229, '1999-12-31 23:59:59.5', 20200102030405.678, '2020-01-01 10:10:10+05:30', '-1 02:03:04.56')
---- manual
affected 1

SELECT * FROM t
---- manual
2020-02-29 | 2000-01-01 00:00:00 | 2020-01-02 03:04:05.68 | 2020-01-01 04:40:10 | -26:03:04.6

SELECT d + 0, dt + 0, f + 0, t + 0, d = '2020-2-29', d = 20200229, d < '2020-02-29 00:00:01', t < '-26:00' FROM t
---- manual
20200229 | 20000101000000 | 20200102030405.68 | -260304.6 | 1 | 1 | 1 | 1

SELECT CAST(TIMESTAMP '1999-12-31 23:59:59.5' AS SIGNED), CAST(TIME '-10:59:59.5' AS SIGNED)
---- manual
20000101000000 | -110000

SELECT * FROM t WHERE d = 'soon'
---- manual
error 1525 (HY000)

# Only a TIMESTAMP follows the session's time zone.
SET time_zone = '-08:00'

SELECT dt, ts FROM t WHERE ts = '2019-12-31 20:40:10'
---- manual
2000-01-01 00:00:00 | 2019-12-31 20:40:10

SET time_zone = 'Europe/Oslo'
---- manual
ok

INSERT INTO t (ts) VALUES ('2021-03-28 02:30:00')
---- manual
error 1292 (22007)

# A row that is rewritten keeps its moment, though the session's clocks show that time twice.
SET time_zone = '+00:00';
CREATE TABLE moments (id INT PRIMARY KEY, at TIMESTAMP, KEY (at));
INSERT INTO moments VALUES (1, '2021-10-31 00:30:00'), (2, '2021-10-31 01:30:00')

SET time_zone = 'Europe/Oslo'
---- manual
ok

UPDATE moments SET id = id + 10 WHERE at = '2021-10-31 02:30:00'
---- manual
affected 2

SET time_zone = '+00:00'

SELECT * FROM moments FORCE INDEX (at) ORDER BY at
---- manual
11 | 2021-10-31 00:30:00
12 | 2021-10-31 01:30:00

SET sql_mode = '';
DELETE FROM t

INSERT INTO t (d, dt, t) VALUES ('0000-00-00', '2020-00-10', '12:61'), ('abc', '2020-01-01 01:02:03x', '900:00:00')
---- warnings
affected 2
warning 1265
warning 1265
warning 1265
warning 1264

SELECT d, dt, t, d = '0000-00-00', dt < '2020-01-01' FROM t
---- manual
0000-00-00 | 2020-00-10 00:00:00 | 00:00:00.0 | 1 | 1
0000-00-00 | 2020-01-01 01:02:03 | 838:59:59.0 | 1 | 0

SET sql_mode = 'ALLOW_INVALID_DATES,TIME_TRUNCATE_FRACTIONAL'
---- manual
ok

SELECT CAST('2021-02-31' AS DATE), CAST('2021-01-01 00:00:00.9' AS DATETIME), CAST(69 AS YEAR), CAST(1900 AS YEAR)
---- manual
2021-02-31 | 2021-01-01 00:00:00 | 2069 | NULL

SELECT DATE '2020-01-01 10:00:00'
----
error 1525 (HY000)
