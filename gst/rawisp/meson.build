subdir('bands')
subdir('calibrate')
subdir('combine')
subdir('correct')
subdir('develop')
subdir('overlay')

# The maths below the elements. It registers no GType, so that a test can link
# it and load the plugin too.
rawisp_inc = include_directories('.')
rawisp_lib = static_library('rawisp',
  bands_sources + calibrate_sources + combine_sources + correct_sources
    + develop_sources + overlay_sources,
  include_directories : rawisp_inc,
  dependencies : rawsensor_dep,
  gnu_symbol_visibility : 'hidden',
  pic : true)
rawisp_dep = declare_dependency(link_with : rawisp_lib,
  include_directories : rawisp_inc, dependencies : rawsensor_dep)

plugins += shared_module('gstrawisp',
  [
    'gstrawblc.c',
    'gstrawcalibrate.c',
    'gstrawcombine.c',
    'gstrawdevelop.c',
    'gstrawdevelopcaps.c',
    'gstrawdevelopsettings.c',
    'gstrawdpc.c',
    'gstrawflatfield.c',
    'gstrawhistogram.c',
    'gstrawhistogramoverlay.c',
    'gstrawisp.c',
    'gstrawstage.c',
    'gstrawstagefilter.c',
    'gstrawunpack.c',
    'plugin.c',
  ],
  dependencies : rawisp_dep,
  kwargs : plugin_kwargs)
