rawsensor_inc = include_directories('../..')

subdir('kernels')
subdir('wire')

rawsensor_deps = [gst_dep, gst_base_dep, gst_video_dep, gio_dep, libm]
rawsensor_lib = shared_library('gstrawsensor',
  [
    'gstrawcolorfilter.c',
    'gstrawdamage.c',
    'gstrawdepacketizer.c',
    'gstrawerror.c',
    'gstrawframe.c',
    'gstrawinfo.c',
    'gstrawmeta.c',
    'gstrawpads.c',
    'gstrawpgm.c',
    'gstrawpool.c',
    'gstrawpreset.c',
    'gstrawpresetfile.c',
    'gstrawtext.c',
    'gstrawtransform.c',
    'gstrawunpack.c',
  ] + wire_sources,
  include_directories : [config_inc, rawsensor_inc],
  link_whole : kernels_lib,
  dependencies : rawsensor_deps + [orc_dep],
  install : true,
  install_dir : private_lib_dir)

rawsensor_dep = declare_dependency(link_with : rawsensor_lib,
  include_directories : [config_inc, rawsensor_inc],
  dependencies : rawsensor_deps)
