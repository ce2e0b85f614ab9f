# The ORC programs go in as text, one C string a file, and are compiled at run
# time. So the build needs no orcc, whose output depends on ORC's version.
orc_texts = []
foreach file : run_command(list_files, meson.current_source_dir(), '*.orc',
    check : true).stdout().split()
  orc_texts += '"@0@",'.format(fs.read(file).replace('\\', '\\\\').replace(
    '"', '\\"').replace('\n', '\\n'))
endforeach
configure_file(output : 'orctexts.h',
  configuration : {'GST_RAW_ORC_TEXTS' : ' '.join(orc_texts + ['NULL'])})

kernels_lib = static_library('rawkernels',
  run_command(list_files, meson.current_source_dir(), '*.c',
    check : true).stdout().split(),
  include_directories : [config_inc, rawsensor_inc],
  dependencies : [orc_dep, dependency('threads')],
  pic : true)
