test('combine-rawcombine',
  executable('combine-rawcombine', 'rawcombine.c', dependencies : test_dep),
  suite : 'combine', env : test_env, depends : plugins, timeout : 600)
