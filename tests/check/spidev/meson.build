spidev_umockdev_dep = dependency('umockdev-1.0', version : '>= 0.16', required : false)
umockdev_wrapper = find_program('umockdev-wrapper', required : false)
if spidev_umockdev_dep.found() and umockdev_wrapper.found()
  test('spidev', umockdev_wrapper,
    args : executable('spidev', 'spidev.c', 'board.c',
      dependencies : [test_dep, spidev_umockdev_dep]),
    suite : 'umockdev', env : test_env, depends : plugins, timeout : 600)
else
  test('spidev', skip, args : 'umockdev', suite : 'umockdev')
endif
