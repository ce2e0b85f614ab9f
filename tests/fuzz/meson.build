fuzz_dep = declare_dependency(
  link_with : static_library('fuzzsupport', 'fuzz.c', 'naneye.c', 'wire.c',
    dependencies : test_dep),
  include_directories : include_directories('.'),
  dependencies : [test_dep, rawdepay_dep, have_mcap ? mcap_dep : []])

fuzz_link_args = {
  'device' : ['-Wl,--wrap=realpath,--wrap=g_file_test'],
}

foreach source : [
  'targets/calibration.c',
  'targets/csi2.c',
  'targets/cycle.c',
  'targets/defectmap.c',
  'targets/device.c',
  'targets/logic.c',
  'targets/miralvds.c',
  'targets/naneyelvds.c',
  'targets/pgm.c',
  'targets/rawfile.c',
  'targets/seim.c',
  'targets/teensy.c',
  'targets/upload.c',
] + (have_mcap ? ['targets/mcap.c'] : [])
  name = fs.stem(source)
  link_args = fuzz_link_args.get(name, [])

  test('fuzz-' + name,
    executable('fuzz-' + name, source, 'driver.c',
      link_args : link_args, dependencies : fuzz_dep),
    args : fs.is_dir('findings' / name) ? meson.current_source_dir() / 'findings' / name : [],
    suite : 'fuzz', env : test_env, timeout : 600)

  # For scripts/fuzz.
  if cc.get_id() == 'clang'
    executable('libfuzzer-' + name, source,
      link_args : link_args + ['-fsanitize=fuzzer'], dependencies : fuzz_dep,
      build_by_default : false)
  endif
endforeach
