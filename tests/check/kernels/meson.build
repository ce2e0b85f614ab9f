run_neon = find_program('run-neon')

foreach family : ['correction', 'develop', 'flatfield', 'mira', 'naneye']
  test('kernels-' + family,
    executable('kernels-' + family, family + '.c', 'checkasm.c',
      dependencies : [rawsensor_dep, orc_dep]),
    suite : 'kernels', timeout : 600)
  if host_machine.cpu_family() != 'aarch64'
    test('neon-' + family, run_neon, args : family, suite : 'neon', timeout : 600)
  endif
endforeach
