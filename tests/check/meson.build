test_deps = [rawsensor_dep, gst_check_dep, gst_app_dep, gst_controller_dep,
  get_variable('ams_dep', [])]
test_support = static_library('testsupport',
  run_command(list_files, meson.current_source_dir(), 'support/*.c',
    check : true).stdout().split(),
  dependencies : test_deps)
test_dep = declare_dependency(link_whole : test_support,
  include_directories : include_directories('.'),
  dependencies : test_deps)

foreach source : run_command(list_files, meson.current_source_dir(),
    'libs/*.c', 'elements/*.c', 'samples/*.c', check : true).stdout().split()
  name = fs.parent(source) + '-' + fs.stem(source)
  test(name, executable(name, source, dependencies : test_dep),
    suite : fs.parent(source), env : test_env, depends : plugins, timeout : 600)
endforeach

foreach file : run_command(list_files, meson.current_source_dir(),
    '*/meson.build', check : true).stdout().split()
  subdir(fs.parent(file))
endforeach
