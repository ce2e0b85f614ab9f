ams_inc = include_directories('.')
ams_deps = [rawsensor_dep, gst_allocators_dep, libusb_dep]

# The emulator draws 200 million pixels a second, so its loops must vectorise.
emulator_lib = static_library('amsemulator',
  run_command(list_files, meson.current_source_dir(), 'emulator/*.c',
    'emulator/wire/*.c', check : true).stdout().split(),
  c_args : ['-O3', '-fno-math-errno', '-fno-trapping-math'],
  include_directories : ams_inc,
  dependencies : ams_deps,
  gnu_symbol_visibility : 'hidden',
  pic : true)

# All that lies below the elements. It registers no GType, so that a test can
# link it and load the plugin too.
ams_lib = static_library('ams',
  run_command(list_files, meson.current_source_dir(), 'core/*.c', 'connect/*.c',
    'sensors/*.c', 'transports/*.c', 'transports/*/*.c',
    check : true).stdout().split(),
  link_whole : emulator_lib,
  include_directories : ams_inc,
  dependencies : ams_deps,
  gnu_symbol_visibility : 'hidden',
  pic : true)

ams_dep = declare_dependency(link_with : ams_lib, include_directories : ams_inc,
  dependencies : ams_deps)

plugins += shared_module('gstams',
  run_command(list_files, meson.current_source_dir(), '*.c',
    check : true).stdout().split(),
  dependencies : ams_dep,
  kwargs : plugin_kwargs)
