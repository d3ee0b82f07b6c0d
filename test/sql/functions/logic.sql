SELECT NOT 10, NOT 0, NOT NULL, ! (1 + 1), NOT 0.1, 1 XOR 1, 1 XOR 0, 1 XOR NULL, 1 XOR 1 XOR 1
----
0 | 1 | NULL | 0 | 0 | 0 | 1 | NULL | 1

SELECT 1 IS TRUE, 0 IS FALSE, NULL IS UNKNOWN, NULL IS NOT TRUE, NULL IS NOT FALSE, 0 IS NOT NULL, ISNULL(1 / 0)
----
1 | 1 | 1 | 1 | 1 | 1 | 1

SELECT IF(1 > 2, 2, 3), IF(1 < 2, 'yes', 'no'), IF(NULL, 1, 2.50), IF(0.1, 1, 0), IFNULL(1, 0), IFNULL(NULL, 10), IFNULL(1 / 0, 'yes')
----
3 | yes | 2.50 | 1 | 1 | 10 | yes

SELECT NULLIF(1, 1), NULLIF(1, 2), NULLIF('a', 'A'), NULLIF(1, NULL), COALESCE(NULL, 1, 2.5), COALESCE(NULL, NULL)
----
NULL | 1 | NULL | 1 | 1.0 | NULL

SELECT GREATEST(2, 0), GREATEST(34.0, 3.0, 767.0), GREATEST('B', 'A', 'c'), LEAST(2, NULL), LEAST(-1, 18446744073709551615), LEAST(DATE '2020-01-02', '2020-1-1')
----
2 | 767.0 | c | NULL | -1 | 2020-01-01

SELECT INTERVAL(23, 1, 15, 17, 30, 44, 200), INTERVAL(10, 1, 10, 100, 1000), INTERVAL(22, 23, 30), INTERVAL(NULL, 1)
----
3 | 2 | 0 | -1

# A branch that is not taken is not evaluated.
SELECT IF(1, 1, 9223372036854775807 + 1), COALESCE(2, (SELECT 1 UNION SELECT 2))
----
1 | 2

SELECT 29 | 15, 29 & 15, 11 ^ 3, 1 << 2, 4 >> 2, 5 & ~1, -1 | 0, 1 << 63, 1 << 64, 4294967296 | 1, BIT_COUNT(29), BIT_COUNT(-1)
----
31 | 13 | 8 | 4 | 1 | 4 | 18446744073709551615 | 9223372036854775808 | 0 | 4294967297 | 4 | 64

# Binary strings are worked on byte by byte.
SELECT HEX(_binary X'40404040' | X'01020304'), HEX(_binary X'00FF00FF00FF' << 8), HEX(~_binary X'0F'), BIT_COUNT(_binary '64')
---- manual
41424344 | FF00FF00FF00 | F0 | 7

SELECT _binary 'ab' & _binary 'a'
---- manual
error 3513 (HY000)
