develop_rig = static_library('developrig', 'rig.c', dependencies : test_dep)

foreach name : ['pictures', 'automatic', 'rgbir', 'yuv', 'element']
  program = executable('develop-' + name, name + '.c', link_with : develop_rig,
    dependencies : test_dep)
  test('develop-' + name, program,
    suite : 'develop', env : test_env, depends : plugins, timeout : 600)
  if name == 'pictures'
    # Below AVX2 and NEON the curve takes another path.
    test('develop-pictures-orc', program, suite : 'develop',
      env : test_env + {'GST_RAW_CPU' : 'orc'}, depends : plugins, timeout : 600)
  endif
endforeach

script_tests += {
  'develop-from-outside' : {'args' : files('from-outside.py'), 'suite' : 'develop',
    'timeout' : 600},
}

if meson.is_cross_build()
  subdir_done()
endif

# Not gst-launch-1.0, which cannot load plugins built with a sanitizer.
develop_launch = executable('develop-launch', 'launch.c', dependencies : test_dep)
test('develop-photographs', find_program('photographs.py'),
  args : develop_launch,
  suite : 'develop', env : test_env, depends : plugins, timeout : 600)
