appsink_example = executable('appsink', 'appsink.c',
  dependencies : [gst_dep, gst_app_dep, gst_video_dep])

if run_script_tests
  test('examples', python, args : [files('../check/docs/examples.py'), appsink_example],
    suite : 'docs', env : test_env, depends : plugins, timeout : 600)
endif
