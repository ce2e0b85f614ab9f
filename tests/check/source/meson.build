foreach name : [
  'presets',
  'source',
  'source-changes',
  'source-core',
  'source-exposure',
  'wire-bridge',
]
  test('source-' + name,
    executable('source-' + name, name + '.c', dependencies : test_dep),
    suite : 'source', env : test_env, depends : plugins, timeout : 600)
endforeach
