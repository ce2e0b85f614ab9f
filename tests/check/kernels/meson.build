run_neon = find_program('run-neon')

foreach source : run_command(list_files, meson.current_source_dir(), '*.c',
    check : true).stdout().split()
  family = fs.stem(source)
  if family == 'checkasm'
    continue
  endif
  test('kernels-' + family,
    executable('kernels-' + family, source, 'checkasm.c',
      dependencies : [rawsensor_dep, orc_dep]),
    suite : 'kernels', timeout : 600)
  if host_machine.cpu_family() != 'aarch64'
    test('neon-' + family, run_neon, args : family, suite : 'neon', timeout : 600)
  endif
endforeach
