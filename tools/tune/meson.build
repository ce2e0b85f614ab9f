tune_deps = [
  dependency('libsoup-3.0', required : get_option('tune')),
  dependency('json-glib-1.0', required : get_option('tune')),
  dependency('gstreamer-app-1.0', version : gst_req, required : get_option('tune')),
]
have_tune = true
foreach dep : tune_deps
  have_tune = have_tune and dep.found()
endforeach
if not have_tune
  subdir_done()
endif

tune_tool = executable('gst-ams-tune-1.0',
  [
    'chain.c',
    'controls.c',
    'convert.c',
    'folder.c',
    'jobs.c',
    'launch-line.c',
    'main.c',
    'messages.c',
    'requests.c',
    'server.c',
    'tap.c',
    'view.c',
    import('gnome').compile_resources('page', 'page/files.xml', source_dir : 'page'),
  ],
  include_directories : config_inc,
  # libsoup 3 itself needs GLib 2.70.
  c_args : ['-UGLIB_VERSION_MAX_ALLOWED'],
  dependencies : [gst_base_dep, gst_video_dep, gio_dep, libm, tune_deps],
  install : true)
install_man('gst-ams-tune-1.0.1')
