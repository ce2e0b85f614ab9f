# The allocators' caches and arenas would count as memory in use.
test('cycles-sources',
  executable('cycles-sources', 'sources.c', dependencies : test_dep),
  env : test_env + {
    'G_SLICE' : 'always-malloc',
    'GLIBC_TUNABLES' : 'glibc.malloc.tcache_count=0:glibc.malloc.arena_max=1',
  },
  suite : 'source', depends : plugins, timeout : 600)
