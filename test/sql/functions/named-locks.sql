SELECT GET_LOCK('one', 0), GET_LOCK('one', 0), IS_USED_LOCK('one') = CONNECTION_ID(), IS_FREE_LOCK('two'), SLEEP(0.001)
----
1 | 1 | 1 | 1 | 0

b: SELECT GET_LOCK('one', 0.01), RELEASE_LOCK('one'), RELEASE_LOCK('none'), GET_LOCK('two', 0)
----
0 | 0 | NULL | 1

b: SELECT GET_LOCK('one', 60)
---- waits

# Waiting for the lock of a connection that waits for ours would never end.
SELECT GET_LOCK('two', 60)
---- manual
error 3058 (HY000)

SELECT RELEASE_LOCK('one'), RELEASE_LOCK('one')
----
1 | 1

b: (resume)
----
1

b: SELECT RELEASE_ALL_LOCKS(), IS_FREE_LOCK('one')
----
2 | 1

SELECT GET_LOCK('', 0)
---- manual
error 3057 (42000)
