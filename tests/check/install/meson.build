foreach way : ['meson', 'debian', 'subproject']
  test('install-' + way, find_program('run-install'), args : way, suite : 'install',
    timeout : 1800)
endforeach
