foreach name : [
  'cycle',
  'preset-files',
  'presets',
  'source',
  'source-changes',
  'source-core',
  'source-exposure',
  'tuning',
  'wire-bridge',
]
  test('source-' + name,
    executable('source-' + name, name + '.c', dependencies : test_dep),
    suite : 'source', env : test_env, depends : plugins, timeout : 600)
endforeach

# These link the base class, so they must not load the plugin's sources.
foreach name : ['bad-habits', 'parts']
  test('source-' + name,
    executable('source-' + name, name + '.c', 'fake-sensor.c',
      dependencies : test_dep),
    suite : 'source', env : test_env, depends : plugins, timeout : 600)
endforeach

test('source-uncached',
  executable('source-uncached', 'uncached.c', dependencies : test_dep,
    link_args : ['-Wl,--wrap=memcpy', '-Wl,--wrap=__memcpy_chk']),
  suite : 'source', env : test_env, timeout : 600)
