foreach name : [
  'rawframe',
  'rawinfo',
  'rawpgm',
  'rawtext',
]
  test('libs-' + name,
    executable('libs-' + name, name + '.c', dependencies : test_dep),
    suite : 'libs', env : test_env, depends : plugins, timeout : 600)
endforeach
