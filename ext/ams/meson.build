ams_inc = include_directories('.')
ams_deps = [rawsensor_dep, gst_allocators_dep, libusb_dep]

ams_sources = []
ams_emulator_sources = []

# A folder includes only from those above it.
subdir('core')
subdir('transports')
subdir('emulator')
subdir('driver')
subdir('connect')
subdir('source')
subdir('sensors')

# The emulator draws 200 million pixels a second, so its loops must vectorise.
emulator_lib = static_library('amsemulator', ams_emulator_sources,
  c_args : ['-O3', '-fno-math-errno', '-fno-trapping-math'],
  include_directories : ams_inc,
  dependencies : ams_deps,
  gnu_symbol_visibility : 'hidden',
  pic : true)

# A test can link this and load the plugin too, as long as it takes the elements
# from the plugin.
ams_lib = static_library('ams', ams_sources,
  link_whole : emulator_lib,
  include_directories : ams_inc,
  dependencies : ams_deps,
  gnu_symbol_visibility : 'hidden',
  pic : true)

ams_dep = declare_dependency(link_with : ams_lib, include_directories : ams_inc,
  dependencies : ams_deps)

plugins += shared_module('gstams',
  'discovery.c', 'gstamsdeviceprovider.c', 'plugin.c',
  dependencies : ams_dep,
  kwargs : plugin_kwargs)
