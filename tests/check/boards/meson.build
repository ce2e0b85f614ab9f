umockdev_dep = dependency('umockdev-1.0', version : '>= 0.17', required : false)
board_tests = ['pi', 'jetson', 'rockchip', 'i2c', 'faults', 'handover']

if not umockdev_dep.found()
  test('boards', skip, args : 'umockdev', suite : 'boards')
  subdir_done()
endif

board_lib = static_library('boards', 'expect.c',
  'models/ams-drivers.c', 'models/board.c', 'models/chip.c', 'models/controls.c',
  'models/graph.c', 'models/jetson-driver.c', 'models/pixels.c',
  'models/receivers.c', 'models/rockchip-drivers.c', 'models/sensor-drivers.c',
  'models/tegra.c', 'models/video.c',
  dependencies : [test_dep, umockdev_dep])
board_dep = declare_dependency(link_with : board_lib,
  dependencies : [test_dep, umockdev_dep])

board_env = environment(test_env)
board_env.prepend('LD_PRELOAD', 'libumockdev-preload.so.0')

# For support/resources.h.
board_env.set('G_SLICE', 'always-malloc')
board_env.set('GLIBC_TUNABLES', 'glibc.malloc.tcache_count=0')

foreach name : board_tests
  test('boards-' + name,
    executable('boards-' + name, name + '.c', dependencies : board_dep),
    suite : 'boards', env : board_env, depends : plugins, timeout : 600)
endforeach
