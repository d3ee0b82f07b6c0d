CREATE TABLE digit (d INT PRIMARY KEY)
----
ok

INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)
----
affected 10

CREATE TABLE trip (id INT PRIMARY KEY, origin INT, goal INT)
----
ok

INSERT INTO trip SELECT n, NULLIF(n % 11, 3), n % 13 FROM (SELECT a.d + 10 * b.d + 100 * c.d + 1000 * e.d AS n FROM digit a, digit b, digit c, digit e) numbers
----
affected 10000

# Joins that are costly enough for the wider search of orders.
SELECT a.d, b.d, COUNT(*), SUM(id) FROM trip, digit a, digit b WHERE origin = a.d AND goal = b.d AND (a.d = 1 AND b.d = 2 OR a.d = 2 AND b.d = 1) GROUP BY a.d, b.d
----
1 | 2 | 70 | 350035
2 | 1 | 70 | 350875

SELECT COUNT(*), COUNT(a.d), COUNT(b.d), SUM(back.id) FROM trip LEFT JOIN digit a ON a.d = trip.origin LEFT JOIN digit b ON b.d = a.d + trip.goal JOIN trip back ON back.id = trip.goal WHERE b.d IS NULL OR back.origin > 4
----
7552 | 5734 | 910 | 55792
