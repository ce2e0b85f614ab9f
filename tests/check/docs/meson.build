if run_script_tests
  script_tests = {
    'network' : files('network.py'),
    'api-version' : [files('api-version.py'), gst_dep.get_variable('girdir')],
  }
  # The manual describes a build with every element.
  if libtiff_dep.found()
    script_tests += {
      'pipelines' : files('pipelines.py'),
      'reference' : [files('../../../scripts/update-reference'), '--check'],
    }
  endif
  foreach name, arguments : script_tests
    test('docs-' + name, python, args : arguments, suite : 'docs', env : test_env,
      depends : plugins, timeout : 1200)
  endforeach
endif
