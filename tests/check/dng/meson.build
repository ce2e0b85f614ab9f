if libtiff_dep.found()
  test('elements-dngenc',
    executable('elements-dngenc', 'dngenc.c',
      dependencies : [test_dep, libtiff_dep]),
    suite : 'elements', env : test_env, depends : plugins, timeout : 600)
endif
