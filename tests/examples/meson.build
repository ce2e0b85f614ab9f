appsink_example = executable('appsink', 'appsink.c',
  dependencies : [gst_dep, gst_app_dep, gst_video_dep])

script_tests += {
  'examples' : {'args' : [files('../check/docs/examples.py'), appsink_example]},
}
