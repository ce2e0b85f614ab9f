mcap_tests = ['damage', 'muxer', 'playback', 'seeking']
if not have_mcap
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

if run_script_tests
  test('mcap-tools', python, args : files('tools.py'),
    suite : 'mcap', env : test_env, depends : plugins, timeout : 600)
  # Downloads its packages, so it has a suite of its own.
  test('mcap-interop', python,
    args : [files('npm/interop.py'), meson.current_build_dir() / 'npm'],
    suite : 'npm', env : test_env, depends : plugins, timeout : 600)
elif get_option('b_sanitize') == 'none'
  test('mcap-tools', skip, args : 'python3-gi and python3-numpy', suite : 'mcap')
  test('mcap-interop', skip, args : 'python3-gi and python3-numpy', suite : 'npm')
endif
