CREATE TABLE s (c CHAR(3), v VARCHAR(3), b BINARY(3), l VARCHAR(3) CHARSET latin1, e ENUM('x', 'b'), m SET('x', 'b'))

INSERT INTO s (v) VALUES ('abcd')
----
error 1406 (22001)

INSERT INTO s (l) VALUES ('я')
---- manual message
error 1366 (HY000): Incorrect string value: '\xD1\x8F' for column 'l' at row 1

INSERT INTO s (v) VALUES (x'FF')
---- manual
error 1366 (HY000)

INSERT INTO s (e) VALUES ('q')
----
error 1265 (01000)

INSERT INTO s VALUES ('a  ', '😀😀😀 ', 'é', '€', 'B ', 'b,X,b'), (1.5, 1e0 / 3, '', 'a ', 1, 2)
---- warnings
affected 2
note 1265

INSERT IGNORE INTO s VALUES ('abcd', 'a', 'abcd', 'aяb', 'q', 'x,q')
---- warnings
affected 1
warning 1265
warning 1265
warning 1366
warning 1265
warning 1265

SELECT c, v, b, HEX(l), e, e + 0, m, m + 0 FROM s ORDER BY e
----
abc | a | abc | 613F62 | '' | 0 | x | 1
1.5 | 0.3 | 0x000000 | 6120 | x | 1 | b | 2
a | 😀😀😀 | 0xC3A900 | 80 | b | 2 | x,b | 3

CREATE TABLE copy (e ENUM('x', 'b'));
INSERT INTO copy SELECT e FROM s

# An ENUM sorts by position, but compares as text.
SELECT e FROM s WHERE e > 'c'
----
x

SELECT 'a' = 'A', 'a' = 'a ', 'ß' = 'ss', 'a' = 'a ' COLLATE utf8mb4_bin, 'a\t' < 'a' COLLATE utf8mb4_bin, 'a' = BINARY 'A'
----
1 | 0 | 1 | 1 | 1 | 0

SELECT 'ł' = 'l' COLLATE utf8mb4_unicode_ci, 'ł' = 'l' COLLATE utf8mb4_unicode_520_ci, 'ß' = 's' COLLATE utf8mb4_general_ci
----
0 | 1 | 1

SELECT 'a' COLLATE latin1_bin
----
error 1253 (42000)

SELECT 'a' COLLATE utf8mb4_bin = 'a' COLLATE utf8mb4_general_ci
----
error 1267 (HY000)

SELECT 'a' COLLATE utf8mb4_turkish_ci
---- manual
error 1235 (42000)

CREATE TABLE mixed (a VARCHAR(3) COLLATE utf8mb4_general_ci, b VARCHAR(3) COLLATE utf8mb4_unicode_ci)

SELECT a = b FROM mixed
----
error 1267 (HY000)

SELECT CAST('abcd' AS CHAR(2)), CAST('a' AS BINARY(2)), CONVERT('aя' USING latin1)
----
ab | 0x6100 | a?

CREATE TABLE documents (j JSON)

INSERT INTO documents VALUES ('[1, 2,')
---- manual message
error 3140 (22032): Invalid JSON text: "Invalid value." at position 6 in value for column 'j'.

INSERT INTO documents VALUES ('{"key2":1.0,"k":[true]}'), ('"a"'), (CAST(1.50 AS JSON)), (CAST(DATE '2015-01-15' AS JSON))
---- manual
affected 4

SELECT j, j = 'a', j = 1.5 FROM documents ORDER BY j
---- manual
1.50 | 0 | 1
"a" | 1 | 0
{"k": [true], "key2": 1.0} | 0 | 0
"2015-01-15" | 0 | 0

# A prefix index finds a text that is equal but has more characters.
CREATE TABLE streets (name VARCHAR(20), KEY (name(5)));
INSERT INTO streets VALUES ('Straße'), ('Strand')

SELECT name FROM streets FORCE INDEX (name) WHERE name = 'Strasse'
---- manual
Straße
