CREATE TABLE scores (team CHAR(1), points INT, share DECIMAL(5, 2), speed DOUBLE, size ENUM('small', 'large'), big BIGINT UNSIGNED)

INSERT INTO scores VALUES ('a', 1, 1.25, 0.5, 'small', 18446744073709551615), ('a', 6, 2.50, 1.5, 'large', 18446744073709551615), ('B', NULL, NULL, NULL, NULL, 9007199254740991), ('B', 6, -0.01, 4, 'small', 2)

SELECT COUNT(*), COUNT(points), COUNT(DISTINCT points), COUNT(DISTINCT team, points), SUM(points), SUM(share), SUM(speed), SUM(big), SUM(points / 3) FROM scores
----
4 | 3 | 2 | 3 | 13 | 3.74 | 6 | 36902495346673844223 | 4.3333

SELECT team, AVG(points), AVG(share), AVG(speed), SUM(big), MIN(size), MAX(size), BIT_AND(points), BIT_OR(points), BIT_XOR(big) FROM scores GROUP BY team ORDER BY team
----
a | 3.5000 | 1.875000 | 1 | 36893488147419103230 | large | small | 0 | 7 | 0
B | 6.0000 | -0.010000 | 4 | 9007199254740993 | small | small | 6 | 6 | 9007199254740989

SELECT COUNT(*), SUM(points), AVG(points), MIN(team), BIT_AND(points), BIT_OR(points), STD(points), GROUP_CONCAT(team), JSON_ARRAYAGG(team) FROM scores WHERE points > 9
----
0 | NULL | NULL | NULL | 18446744073709551615 | 0 | NULL | NULL | NULL

SELECT team, VAR_POP(speed), VAR_SAMP(speed), STDDEV_POP(speed), STDDEV_SAMP(speed) FROM scores GROUP BY team ORDER BY team
----
a | 0.25 | 0.5 | 0.5 | 0.7071067811865476
B | 0 | NULL | 0 | NULL

SELECT MIN(team), MAX(team), GROUP_CONCAT(DISTINCT points ORDER BY points DESC SEPARATOR '; '), GROUP_CONCAT(team, share ORDER BY share) FROM scores
----
a | B | 6; 1 | B-0.01,a1.25,a2.50

SELECT JSON_ARRAYAGG(points), JSON_OBJECTAGG(team, share) FROM scores
---- manual
[1, 6, null, 6] | {"B": -0.01, "a": 2.50}

SELECT JSON_OBJECTAGG(points, team) FROM scores
---- manual
error 3158 (22032)

SET group_concat_max_len = 6

SELECT GROUP_CONCAT('ää') FROM scores
---- warnings
ää,
warning 1260
