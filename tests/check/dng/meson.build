if libtiff_dep.found()
  test('dng-dngenc',
    executable('dng-dngenc', 'dngenc.c',
      dependencies : [test_dep, libtiff_dep]),
    suite : 'dng', env : test_env, depends : plugins, timeout : 600)
elif not get_option('libtiff').disabled()
  test('dng-dngenc', skip, args : 'libtiff-dev', suite : 'dng')
endif
