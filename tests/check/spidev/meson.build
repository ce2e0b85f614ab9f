spidev_umockdev_dep = dependency('umockdev-1.0', version : '>= 0.16', required : false)
if spidev_umockdev_dep.found()
  test('spidev', find_program('umockdev-wrapper'),
    args : executable('spidev', 'spidev.c', 'board.c',
      dependencies : [test_dep, spidev_umockdev_dep]),
    suite : 'umockdev', env : test_env, depends : plugins, timeout : 600)
endif
