SELECT LENGTH('ä😀'), CHAR_LENGTH('ä😀'), BIT_LENGTH('text'), LENGTH(CONVERT('ä' USING latin1)), CHAR_LENGTH(_binary 'ä'), LENGTH(12.50), ASCII('dx'), ASCII(''), ORD('€')
----
6 | 2 | 32 | 1 | 2 | 5 | 100 | 0 | 14844588

SELECT CONCAT('My', 'S', 'QL'), CONCAT('My', NULL), CONCAT(14.3), CONCAT_WS(',', 'a', NULL, '', 'b'), CONCAT_WS(NULL, 'a'), CONCAT(1 / 3, DATE '2020-01-02')
----
MySQL | NULL | 14.3 | a,,b | NULL | 0.33332020-01-02

SELECT LEFT('😀foobar', 2), RIGHT('foobar😀', 2), LEFT('a', -1), SUBSTRING('Quadratically', 5), SUBSTRING('foobarbar' FROM 4), SUBSTRING('Sakila', -5, 3), SUBSTRING('Sakila', 0), MID('a😀c', 2, 1)
----
😀f | r😀 | '' | ratically | barbar | aki | '' | 😀

SELECT SUBSTRING_INDEX('www.mysql.com', '.', 2), SUBSTRING_INDEX('www.mysql.com', '.', -2), SUBSTRING_INDEX('aaa', 'aa', -1), SUBSTRING_INDEX('a', '.', 5)
----
www.mysql | mysql.com | a | a

SELECT TRIM('  bar   '), TRIM(LEADING 'x' FROM 'xxxbarxxx'), TRIM(BOTH 'x' FROM 'xxxbarxxx'), TRIM(TRAILING 'xyz' FROM 'barxxyz'), LTRIM(' a '), RTRIM(' a ')
----
bar | barxxx | bar | barx | 'a ' | ' a'

SELECT LPAD('hi', 4, '??'), LPAD('hi', 1, '??'), RPAD('hi', 5, '😀b'), LPAD('a', -1, 'b'), REPEAT('ab', 2), REPEAT('ab', -1), SPACE(2), REVERSE('a😀c')
----
??hi | h | hi😀b😀 | NULL | abab | '' | '  ' | c😀a

SELECT INSERT('Quadratic', 3, 4, 'What'), INSERT('Quadratic', -1, 4, 'What'), INSERT('Quadratic', 3, 100, 'What'), REPLACE('www.mysql.com', 'w', 'Ww'), REPLACE('aA', 'a', '$&')
----
QuWhattic | Quadratic | QuWhat | WwWwWw.mysql.com | $&A

SELECT UPPER('straße é'), LOWER('ÀB'), LOWER(BINARY 'New York'), UPPER(CONVERT('ÿé' USING latin1)) = 'ÿÉ'
----
STRAßE É | àb | New York | 1

SELECT LOCATE('bar', 'foobarbar'), LOCATE('xbar', 'foobar'), LOCATE('BAR', 'foobarbar', 5), INSTR('😀bar', 'bar'), POSITION('' IN 'a'), LOCATE(BINARY 'A', 'a')
----
4 | 0 | 7 | 2 | 1 | 0

SELECT STRCMP('text', 'text2'), STRCMP('b', 'A'), STRCMP('a', 'A'), FIND_IN_SET('B', 'a,b,c,d'), FIND_IN_SET('', ''), FIELD('Bb', 'Aa', 'bb'), FIELD(2, '1', '2.0'), FIELD(NULL, NULL), FIELD('a', DATE '2020-01-01', '')
----
-1 | 1 | 0 | 2 | 0 | 2 | 2 | 0 | 0

SELECT ELT(1, 'Aa', 'Bb'), ELT(3, 'Aa', 'Bb'), MAKE_SET(1 | 4, 'hello', 'nice', NULL, 'world'), EXPORT_SET(5, 'Y', 'N', ',', 4), EXPORT_SET(6, '1', '0', '', 10)
----
Aa | NULL | hello | Y,N,Y,N | 0110000000

SELECT HEX('abc'), HEX(255), HEX(-1), UNHEX('4D7953514C'), UNHEX('GG'), HEX(UNHEX('F')), CHAR(77, 121, 83, 81, '76'), HEX(CHAR(256, NULL, 1)), CHAR(0xC3A4 USING utf8mb4)
----
616263 | FF | FFFFFFFFFFFFFFFF | MySQL | NULL | 0F | MySQL | 010001 | ä

SELECT TO_BASE64('abc'), FROM_BASE64('YW Jj'), FROM_BASE64('YQ'), LENGTH(TO_BASE64(REPEAT('a', 58))), QUOTE('Don''t!'), QUOTE(NULL), SOUNDEX('Hello'), SOUNDEX('Quadratically'), 'Robert' SOUNDS LIKE 'Rupert'
----
YWJj | abc | NULL | 81 | 'Don\'t!' | NULL | H400 | Q36324 | 1

SELECT CHARSET(CONCAT(_latin1 'a', 1)), CHARSET(UNHEX('41')), CHARSET(1), COLLATION(UPPER('a' COLLATE utf8mb4_bin)), COERCIBILITY('a' COLLATE utf8mb4_bin), COERCIBILITY(USER())
----
latin1 | binary | binary | utf8mb4_bin | 0 | 3

# Nothing larger than max_allowed_packet is built.
SELECT REPEAT('ab', 1e10), LPAD('a', 1e10, 'b'), SPACE(1e10), REPLACE(REPEAT('a', 100000), 'a', REPEAT('b', 100000))
----
NULL | NULL | NULL | NULL

SELECT 'David!' LIKE 'David_', 'David!' LIKE '%D%v%', 'David!' LIKE 'David\_', 'David_' LIKE 'David|_' ESCAPE '|', 10 LIKE '1%', 'a' LIKE 'a ', '' LIKE '%', 'a' NOT LIKE NULL
----
1 | 1 | 0 | 1 | 1 | 0 | 1 | NULL

SELECT 'abc' LIKE 'ABC', 'abc' LIKE BINARY 'ABC', 'Äb' LIKE 'a_', '😀' LIKE '_', 'a😀' LIKE '%__', '😀' LIKE '%__', 'aba' LIKE 'ab%ba', 'a\\' LIKE '%\\\\'
----
1 | 0 | 1 | 1 | 1 | 0 | 0 | 1

SELECT 'a' LIKE 'a' ESCAPE 'xy'
----
error 1210 (HY000)

SELECT REPEAT('a', 5000) LIKE CONCAT(REPEAT('%a', 200), 'b')
---- manual
0

SELECT MD5('testing'), SHA1('abc'), SHA2('abc', 224), SHA2('abc', 1), MD5(NULL), LENGTH(RANDOM_BYTES(5))
----
ae2b1fca515949e5d54fb22b8ed95575 | a9993e364706816aba3e25717850c26c9cd0d89d | 23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7 | NULL | NULL | 5

SELECT HEX(AES_ENCRYPT('text', 'a key that is longer than a block')), AES_DECRYPT(AES_ENCRYPT('text', 'key'), 'key'), AES_DECRYPT('junk', 'key')
----
E6925D4928E4A5396F7E6CBC7BD2AA10 | text | NULL

SELECT UNCOMPRESS(COMPRESS('any string')), UNCOMPRESS('any string'), UNCOMPRESSED_LENGTH(COMPRESS(REPEAT('a', 30))), LENGTH(COMPRESS(''))
----
any string | NULL | 30 | 0
