foreach name : [
  'clockrecovery',
  'csi2',
  'csi2packet',
  'miradepay',
  'miralvds',
  'mirawiredamage',
  'naneyelvdsdepay',
  'naneyerows',
  'rawdepacketizer',
  'rawdepay',
  'rawsensorparse',
  'recording',
  'typefind',
]
  test('depay-' + name,
    executable('depay-' + name, name + '.c', dependencies : test_dep),
    suite : 'depay', env : test_env, depends : plugins, timeout : 600)
endforeach
