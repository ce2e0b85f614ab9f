run_neon = find_program('run-neon')
checkasm = static_library('checkasm', 'checkasm.c', dependencies : rawsensor_dep)

foreach family : ['correction', 'develop', 'flatfield', 'mira', 'naneye']
  test('kernels-' + family,
    executable('kernels-' + family, family + '.c', link_with : checkasm,
      dependencies : [rawsensor_dep, orc_dep]),
    suite : 'kernels', timeout : 600)
  if host_machine.cpu_family() != 'aarch64'
    test('neon-' + family, run_neon, args : family, suite : 'neon', timeout : 600)
  endif
endforeach
