foreach name : [
  'driver-ops',
  'frame-facts',
  'habits',
  'mira030src',
  'mira130src',
  'mira220-driver',
  'mira220src-control',
  'mira220src-pictures',
  'mira220src-registers',
  'pins',
  'smartsens',
  'smartsens-driver',
  'upload',
  'vendor-files',
]
  test('mira-' + name,
    executable('mira-' + name, name + '.c', dependencies : test_dep),
    suite : 'mira', env : test_env, depends : plugins, timeout : 600)
endforeach
