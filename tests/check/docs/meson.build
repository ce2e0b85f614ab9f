script_tests += {
  'docs-api-version' : {'args' : [files('api-version.py'), gst_dep.get_variable('girdir')]},
  'docs-layers' : {'args' : files('layers.py')},
}
# The manual describes a build with every element.
if libtiff_dep.found() and have_mcap
  script_tests += {
    'docs-network' : {'args' : files('network.py')},
    'docs-pipelines' : {'args' : files('pipelines.py')},
    'docs-reference' : {'args' : [files('../../../scripts/update-reference'), '--check']},
  }
elif not (get_option('libtiff').disabled() or get_option('mcap').disabled())
  test('docs-pipelines', skip, args : 'the optional libraries', suite : 'docs')
endif
