check_tool_sources = files(
  'camera.c',
  'delays.c',
  'frame.c',
  'geometry.c',
  'levels.c',
  'main.c',
  'patterns.c',
  'report.c',
  'runner.c',
  'scene.c',
  'sources.c',
  'stream.c',
  'system.c',
)

# GLib leaks on purpose, which must not change the exit status that tests read.
check_leak_filter = (get_option('b_sanitize').contains('address')
  ? files('../../tests/check/support/leaks.c') : [])

check_tool = executable('gst-ams-check-1.0', check_tool_sources, check_leak_filter,
  include_directories : config_inc,
  dependencies : [gst_dep, gio_dep, libm],
  install : true)
install_man('gst-ams-check-1.0.1')
