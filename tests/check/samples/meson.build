foreach name : [
  'calibration',
  'csi2depay',
  'filters',
  'mira220src',
  'naneyecsrc',
  'rawdevelop',
  'seimdepay',
  'smartsens-uploads',
]
  test('samples-' + name,
    executable('samples-' + name, name + '.c', dependencies : test_dep),
    suite : 'samples', env : test_env, depends : plugins, timeout : 600)
endforeach
