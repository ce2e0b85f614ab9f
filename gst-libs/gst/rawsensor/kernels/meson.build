kernels_lib = static_library('rawkernels',
  run_command(list_files, meson.current_source_dir(), '*.c',
    check : true).stdout().split(),
  include_directories : [config_inc, rawsensor_inc],
  dependencies : [orc_dep, dependency('threads')],
  pic : true)
