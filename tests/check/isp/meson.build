foreach name : [
  'calibration',
  'defect-map',
  'rawblc',
  'rawcalibrate',
  'rawdpc',
  'rawfilter',
  'rawflatfield',
  'rawhistogram',
  'rawhistogramoverlay',
  'rawunpack',
  'stock-bayer',
]
  test('isp-' + name,
    executable('isp-' + name, name + '.c', dependencies : test_dep),
    suite : 'isp', env : test_env, depends : plugins, timeout : 600)
endforeach
