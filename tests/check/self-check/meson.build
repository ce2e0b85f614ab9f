check_tool_lib = static_library('checktool', 'tool.c',
  c_args : '-DCHECK_TOOL="@0@"'.format(check_tool.full_path()),
  dependencies : gst_check_dep)

# With GLib's own slices: GStreamer leaks its old list of log functions on purpose.
check_env = test_env + {'G_SLICE' : ''}

foreach name : ['calls', 'verdicts']
  test('self-check-' + name,
    executable('self-check-' + name, name + '.c', check_leak_filter,
      link_with : check_tool_lib, dependencies : gst_check_dep),
    suite : 'self-check', env : check_env, depends : [plugins, check_tool], timeout : 900)
endforeach

if umockdev_dep.found()
  check_board_env = environment(check_env)
  check_board_env.prepend('LD_PRELOAD', 'libumockdev-preload.so.0')
  linked_tool = static_library('linkedchecktool', check_tool_sources,
    c_args : ['-Dmain=tool_main', '-Wno-missing-prototypes'],
    include_directories : config_inc,
    dependencies : [gst_dep, gio_dep, libm])
  test('self-check-boards',
    executable('self-check-boards', 'boards.c', link_with : [check_tool_lib, linked_tool],
      dependencies : board_dep),
    suite : 'self-check', env : check_board_env, depends : [plugins, check_tool], timeout : 900)
else
  test('self-check-boards', skip, args : 'umockdev', suite : 'self-check')
endif
