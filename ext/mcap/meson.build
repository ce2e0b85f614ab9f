mcap_deps = [
  dependency('libzstd', version : '>= 1.4', required : get_option('mcap')),
  dependency('liblz4', version : '>= 1.8', required : get_option('mcap')),
  dependency('libdeflate', required : get_option('mcap')),
]
have_mcap = true
foreach dep : mcap_deps
  have_mcap = have_mcap and dep.found()
endforeach
if not have_mcap
  subdir_done()
endif

mcap_dep = declare_dependency(
  link_with : static_library('mcap',
    [
      'container/codec.c',
      'container/index.c',
      'container/reader.c',
      'container/records.c',
      'container/writer.c',
      'gstmcapdemux.c',
      'gstmcapmux.c',
      'gstmcapmuxpad.c',
      'gstmcapoutputs.c',
      'gstmcaprecorder.c',
      'ros/bag.c',
      'ros/cdr.c',
      'ros/diagnostics.c',
      'ros/frameinfo.c',
      'ros/image.c',
      'ros/timeline.c',
      'ros/valuetext.c',
    ],
    dependencies : [rawsensor_dep, gst_base_dep, gst_video_dep, mcap_deps],
    gnu_symbol_visibility : 'hidden',
    pic : true),
  include_directories : include_directories('.'),
  dependencies : [rawsensor_dep, gst_base_dep, gst_video_dep, mcap_deps])

plugins += shared_module('gstmcap', 'plugin.c',
  dependencies : mcap_dep,
  kwargs : plugin_kwargs)
