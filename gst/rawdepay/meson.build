plugins += shared_module('gstrawdepay',
  run_command(list_files, meson.current_source_dir(), '*.c',
    check : true).stdout().split(),
  dependencies : rawsensor_dep,
  kwargs : plugin_kwargs)
