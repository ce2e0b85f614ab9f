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
check_tool = executable('gst-ams-check-1.0', check_tool_sources,
  include_directories : config_inc,
  dependencies : [gst_dep, gio_dep, libm],
  install : true)
install_man('gst-ams-check-1.0.1')
