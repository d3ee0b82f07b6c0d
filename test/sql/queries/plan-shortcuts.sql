CREATE TABLE sale (shop INT, n INT, clerk VARCHAR(10), amount DECIMAL(6,2), PRIMARY KEY (shop, n), KEY by_clerk (clerk, amount), KEY by_initial (clerk(1)))
----
ok

INSERT INTO sale VALUES (1,1,'ann',1.5), (1,2,'ANN',NULL), (1,3,NULL,2), (2,1,'al',3), (2,2,'ann',3), (4,1,NULL,5), (4,2,'bo',5)
----
affected 7

CREATE TABLE shop (id INT PRIMARY KEY, town INT)
----
ok

INSERT INTO shop VALUES (1,7), (2,7), (3,NULL), (4,NULL), (5,8)
----
affected 5

# Groups that an index keeps together.
SELECT shop, COUNT(*), SUM(amount), COUNT(DISTINCT clerk) FROM sale GROUP BY shop
----
1 | 3 | 3.50 | 1
2 | 2 | 6.00 | 2
4 | 2 | 10.00 | 1

SELECT shop, COUNT(*) FROM sale WHERE shop IN (4, 1, 3) GROUP BY shop HAVING SUM(amount) > 1 ORDER BY shop DESC
----
4 | 2
1 | 3

SELECT shop, COUNT(*) FROM sale WHERE shop > 9 GROUP BY shop
----
(no rows)

SELECT COUNT(*), SUM(amount) FROM sale FORCE INDEX (by_clerk) WHERE clerk IS NULL OR clerk < 'c' GROUP BY clerk
----
2 | 7.00
1 | 3.00
3 | 4.50
1 | 5.00

SELECT id, COUNT(n), MAX(amount) FROM shop LEFT JOIN sale ON shop = id GROUP BY id
----
1 | 3 | 2.00
2 | 2 | 3.00
3 | 0 | NULL
4 | 2 | 5.00
5 | 0 | NULL

# Groups that it does not.
SELECT n, COUNT(*) FROM sale GROUP BY n
----
1 | 3
2 | 3
3 | 1

SELECT COUNT(*), SUM(amount) FROM sale FORCE INDEX (by_initial) WHERE clerk > 'a' GROUP BY clerk
----
1 | 3.00
3 | 4.50
1 | 5.00

SELECT shop, COUNT(*) FROM shop LEFT JOIN sale ON shop = id GROUP BY shop
----
NULL | 2
1 | 3
2 | 2
4 | 2

# Consecutive rows that ask a subquery the same thing, or nearly.
SELECT shop, n, (SELECT SUM(amount) FROM sale x WHERE x.shop = sale.shop), EXISTS (SELECT 1 FROM sale x WHERE x.shop = sale.shop AND x.n > sale.n) FROM sale ORDER BY shop, n
----
1 | 1 | 3.50 | 1
1 | 2 | 3.50 | 1
1 | 3 | 3.50 | 0
2 | 1 | 6.00 | 1
2 | 2 | 6.00 | 0
4 | 1 | 10.00 | 1
4 | 2 | 10.00 | 0

SELECT id, (SELECT COUNT(*) FROM shop x WHERE x.town <=> shop.town), (SELECT MAX(id) FROM shop x WHERE x.town = shop.town) FROM shop ORDER BY id
----
1 | 2 | 2
2 | 2 | 2
3 | 2 | NULL
4 | 2 | NULL
5 | 1 | 5

# MariaDB's subquery cache takes 'ANN' for 'ann', and repeats the digits of the first.
SELECT shop, n, (SELECT HEX(sale.clerk) FROM shop WHERE id = 1) FROM sale ORDER BY shop, n
---- manual
1 | 1 | 616E6E
1 | 2 | 414E4E
1 | 3 | NULL
2 | 1 | 616C
2 | 2 | 616E6E
4 | 1 | NULL
4 | 2 | 626F

SELECT id, (SELECT SUM((SELECT COUNT(*) FROM sale y WHERE y.shop = x.shop AND y.n < shop.id)) FROM sale x WHERE x.shop = 1) FROM shop ORDER BY id
----
1 | 0
2 | 3
3 | 6
4 | 9
5 | 9

SELECT id, n, (SELECT COUNT(*) FROM sale x WHERE x.shop = d.one) FROM shop LEFT JOIN (SELECT shop, n, 1 AS one FROM sale) d ON d.shop = id ORDER BY id, n
----
1 | 1 | 3
1 | 2 | 3
1 | 3 | 3
2 | 1 | 3
2 | 2 | 3
3 | NULL | 0
4 | 1 | 3
4 | 2 | 3
5 | NULL | 0

# Rows that are tested before all of their columns are decoded.
SELECT shop, n, clerk FROM sale WHERE amount > 1.5 AND amount < 6 AND clerk <> 'al' ORDER BY shop, n
----
2 | 2 | ann
4 | 2 | bo

SELECT id, n, clerk FROM shop LEFT JOIN sale ON shop = id AND amount >= 3 ORDER BY id, n
----
1 | NULL | NULL
2 | 1 | al
2 | 2 | ann
3 | NULL | NULL
4 | 1 | NULL
4 | 2 | bo
5 | NULL | NULL

SELECT shop, n, amount FROM sale FORCE INDEX (by_initial) WHERE clerk = 'ann' AND n > 1 ORDER BY shop, n
----
1 | 2 | NULL
2 | 2 | 3.00

CREATE TABLE visit (id INT PRIMARY KEY, came TIMESTAMP NULL, went TIMESTAMP NULL)
----
ok

SET time_zone = '+03:00'
----
ok

INSERT INTO visit VALUES (1, '2020-01-01 10:00:00', '2020-01-01 11:00:00'), (2, '2020-01-01 08:00:00', NULL), (3, NULL, NULL)
----
affected 3

SELECT * FROM visit WHERE came > '2020-01-01 09:00:00'
----
1 | 2020-01-01 10:00:00 | 2020-01-01 11:00:00

# Equalities that follow from others, and some that do not.
SELECT a.id, b.id, n FROM shop a, shop b, sale WHERE a.id = sale.shop AND sale.shop = b.id AND a.town = b.town ORDER BY 1, 2, 3
----
1 | 1 | 1
1 | 1 | 2
1 | 1 | 3
2 | 2 | 1
2 | 2 | 2

SELECT COUNT(*) FROM shop a, shop b, shop c, shop d WHERE a.town = b.town AND c.town = d.town AND b.town = c.town
----
17

SELECT a.id, shop, n FROM shop a, shop b, sale WHERE a.id = shop AND a.id = n AND b.id = a.id ORDER BY 1
----
1 | 1 | 1
2 | 2 | 2

SELECT a.id, b.id, c.id, n FROM shop a JOIN shop b ON a.id = b.id LEFT JOIN sale ON shop = b.id AND n = a.id JOIN shop c ON c.id = b.id ORDER BY 1
----
1 | 1 | 1 | 1
2 | 2 | 2 | 2
3 | 3 | 3 | NULL
4 | 4 | 4 | NULL
5 | 5 | 5 | NULL

SELECT s.id, COUNT(c.id) FROM shop s LEFT JOIN (shop a JOIN shop b ON a.town = b.town JOIN shop c ON b.town = c.town) ON a.id = s.id GROUP BY s.id
----
1 | 4
2 | 4
3 | 0
4 | 0
5 | 1

SELECT COUNT(*) FROM shop a, shop b, shop c WHERE a.town <=> b.town AND b.town <=> c.town
----
17

# A system table cannot look up by name what is compared under another collation.
SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE() AND table_name = _utf8mb4'VISIT' COLLATE utf8mb4_general_ci
---- manual
visit

# Keys that repeat, alternate, differ only in case, and outnumber those that are remembered.
SELECT n, COUNT(*), SUM(id) FROM shop, sale GROUP BY n, clerk, town ORDER BY n, clerk, town
----
1 | 2 | 7
1 | 2 | 3
1 | 1 | 5
1 | 2 | 7
1 | 2 | 3
1 | 1 | 5
1 | 2 | 7
1 | 2 | 3
1 | 1 | 5
2 | 4 | 14
2 | 4 | 6
2 | 2 | 10
2 | 2 | 7
2 | 2 | 3
2 | 1 | 5
3 | 2 | 7
3 | 2 | 3
3 | 1 | 5
