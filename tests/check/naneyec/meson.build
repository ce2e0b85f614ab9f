foreach name : [
  'naneyecsrc',
  'teensy',
  'teensy-packet',
  'timing',
]
  test('naneyec-' + name,
    executable('naneyec-' + name, name + '.c', dependencies : test_dep),
    suite : 'naneyec', env : test_env, depends : plugins, timeout : 600)
endforeach
