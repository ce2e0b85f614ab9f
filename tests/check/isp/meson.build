foreach name : [
  'bystanders',
  'calibration',
  'defect-map',
  'foreign-input',
  'geometry',
  'rawblc',
  'rawcalibrate',
  'rawdpc',
  'rawfilter',
  'rawflatfield',
  'rawhistogram',
  'rawhistogramoverlay',
  'rawunpack',
  'stock-bayer',
  'threads',
  'tuning',
]
  test('isp-' + name,
    executable('isp-' + name, name + '.c', dependencies : test_dep),
    suite : 'isp', env : test_env, depends : plugins, timeout : 600)
endforeach

rawisp_test = executable('isp-rawisp', 'rawisp.c', dependencies : test_dep)
test('isp-rawisp', rawisp_test, suite : 'isp', env : test_env, depends : plugins,
  timeout : 600)
foreach level : ['c', 'orc']
  test('isp-rawisp-' + level, rawisp_test, suite : 'isp',
    env : test_env + {'GST_RAW_CPU' : level}, depends : plugins, timeout : 600)
endforeach

script_tests += {
  'isp-from-outside' : {'args' : files('from-outside.py'), 'suite' : 'isp',
    'timeout' : 600},
}
