if have_mcap
  benchmark('mcap', executable('bench-mcap', 'mcap.c', dependencies : bench_dep),
    env : test_env, depends : plugins, timeout : 1200)
endif
