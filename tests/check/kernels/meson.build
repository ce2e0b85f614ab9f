run_neon = find_program('run-neon')
checkasm = static_library('checkasm', 'checkasm.c', dependencies : rawsensor_dep)

families = ['combine', 'correction', 'develop', 'flatfield', 'mira', 'naneye']
foreach family : families
  test('kernels-' + family,
    executable('kernels-' + family, family + '.c', link_with : checkasm,
      dependencies : [rawsensor_dep, orc_dep]),
    suite : 'kernels', timeout : 600)
endforeach

if host_machine.cpu_family() == 'x86_64'
  test('avx512-emulated', find_program('run-avx512'),
    args : ['correction', 'develop'], suite : 'kernels', timeout : 900)
endif

foreach arch : ['aarch64', 'arm']
  if host_machine.cpu_family() != arch
    test('neon-' + arch, run_neon, args : [arch] + families, suite : 'neon',
      timeout : 900)
  endif
endforeach
