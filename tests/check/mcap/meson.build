mcap_tests = ['damage', 'muxer', 'playback', 'seeking']
if get_option('mcap').disabled()
  subdir_done()
elif not have_mcap
  foreach name : mcap_tests + ['tools']
    test('mcap-' + name, skip, args : 'libzstd-dev, liblz4-dev and libdeflate-dev',
      suite : 'mcap')
  endforeach
  test('mcap-interop', skip, args : 'libzstd-dev, liblz4-dev and libdeflate-dev',
    suite : 'npm')
  subdir_done()
endif

recording_lib = static_library('recording', 'recording.c', dependencies : test_dep)
foreach name : mcap_tests
  test('mcap-' + name,
    executable('mcap-' + name, name + '.c', link_with : recording_lib,
      dependencies : test_dep),
    suite : 'mcap', env : test_env, depends : plugins, timeout : 600)
endforeach

script_tests += {
  'mcap-tools' : {'args' : files('tools.py'), 'suite' : 'mcap', 'timeout' : 600},
  # Downloads its packages, so it has a suite of its own.
  'mcap-interop' : {'suite' : 'npm', 'timeout' : 600,
    'args' : [files('npm/interop.py'), meson.current_build_dir() / 'npm']},
}
