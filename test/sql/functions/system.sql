SELECT DATABASE(), USER() = SESSION_USER(), CONNECTION_ID() > 0, VERSION() = @@version, LAST_INSERT_ID(7)
----
functions_system | 1 | 1 | 1 | 7

SELECT LAST_INSERT_ID()
----
7

SELECT INET_ATON('10.0.5.9'), INET_ATON('127.1'), INET_ATON('1.2.3.256'), INET_NTOA(167773449), INET_NTOA(-1), IS_IPV4('10.0.5.256'), IS_IPV6('::1'), IS_IPV6('10.0.5.9')
----
167773449 | 2130706433 | NULL | 10.0.5.9 | NULL | 0 | 1 | 0

SELECT HEX(INET6_ATON('fdfe::5a55:caff:fefa:9089')), INET6_NTOA(INET6_ATON('1:0:0:2:0:0:0:3')), INET6_NTOA(INET6_ATON('::')), INET6_NTOA(INET6_ATON('1::')), INET6_NTOA(INET6_ATON('::ffff:1.2.3.4')), INET6_NTOA(INET6_ATON('10.0.5.9'))
----
FDFE0000000000005A55CAFFFEFA9089 | 1:0:0:2::3 | :: | 1:: | ::ffff:1.2.3.4 | 10.0.5.9

SELECT IS_IPV4_COMPAT(INET6_ATON('::10.0.5.9')), IS_IPV4_MAPPED(INET6_ATON('::10.0.5.9')), IS_IPV4_MAPPED(INET6_ATON('::ffff:10.0.5.9'))
----
1 | 0 | 1

SELECT UUID() <> UUID(), UUID() LIKE '________-____-1___-____-____________', UUID_SHORT() < UUID_SHORT()
----
1 | 1 | 1

SET @uuid = '6ccd780c-baba-1026-9564-5b8c656024db'

SELECT HEX(UUID_TO_BIN(@uuid, 1)), BIN_TO_UUID(UUID_TO_BIN(@uuid, 1), 1) = @uuid, IS_UUID(CONCAT('{', @uuid, '}')), IS_UUID('6ccd780c')
---- manual
1026BABA6CCD780C95645B8C656024DB | 1 | 1 | 0

SELECT UUID_TO_BIN('junk')
---- manual
error 1411 (HY000)

a: SET block_encryption_mode = 'aes-256-cbc'
---- manual
ok

SELECT AES_DECRYPT(AES_ENCRYPT('text', 'key', REPEAT('v', 16)), 'key', REPEAT('v', 16))
---- manual
text

SELECT AES_ENCRYPT('text', 'key', 'short')
---- manual
error 1882 (HY000)

# What MySQL has and neapdb lacks is refused by name.
SELECT EXTRACTVALUE('<a/>', '/a')
---- manual
error 1235 (42000)
