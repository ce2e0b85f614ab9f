develop_rig = static_library('developrig', 'rig.c', dependencies : test_dep)

foreach name : ['pictures', 'automatic', 'rgbir', 'element']
  test('develop-' + name,
    executable('develop-' + name, name + '.c', link_with : develop_rig,
      dependencies : test_dep),
    suite : 'elements', env : test_env, depends : plugins, timeout : 600)
endforeach

# Not gst-launch-1.0, which cannot load plugins built with a sanitizer.
develop_launch = executable('develop-launch', 'launch.c', dependencies : test_dep)
test('develop-photographs', find_program('photographs.py'),
  args : develop_launch,
  suite : 'elements', env : test_env, depends : plugins, timeout : 600)
