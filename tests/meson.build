gst_check_dep = dependency('gstreamer-check-1.0', version : gst_req,
  required : get_option('tests'))
gst_app_dep = dependency('gstreamer-app-1.0', version : gst_req,
  required : get_option('tests'))
gst_controller_dep = dependency('gstreamer-controller-1.0', version : gst_req,
  required : get_option('tests'))
if not (gst_check_dep.found() and gst_app_dep.found() and gst_controller_dep.found())
  subdir_done()
endif

# A private registry, so that an installed copy of these plugins is never used.
test_env = {
  'GST_PLUGIN_PATH_1_0' : ':'.join([meson.project_build_root() / 'gst',
    meson.project_build_root() / 'ext']),
  'GST_REGISTRY_1_0' : meson.current_build_dir() / 'registry.bin',
  'XDG_DATA_HOME' : meson.current_build_dir() / 'data-home',
  'XDG_DATA_DIRS' : meson.current_build_dir() / 'data-dirs',
  'PYTHONDONTWRITEBYTECODE' : '1',
  'CK_DEFAULT_TIMEOUT' : '120',
}

if get_option('b_sanitize').contains('address')
  configure_file(input : 'sanitized-scanner.in', output : 'sanitized-scanner',
    configuration : {
      'RUNTIME' : run_command(cc, '-print-file-name=libasan.so', check : true).stdout().strip(),
      'SCANNER' : gst_dep.get_variable('pluginscannerdir') / 'gst-plugin-scanner',
    })
  test_env += {
    'GST_PLUGIN_SCANNER_1_0' : meson.current_build_dir() / 'sanitized-scanner',
    'ASAN_OPTIONS' : 'verify_asan_link_order=0', # umockdev is preloaded
  }
endif

# Registered in place of a test whose tools are missing, so that it shows as
# skipped: test(NAME, skip, args : 'what to install').
skip = find_program('check/skip')

# Debian's own Python has the bindings. It and gst-launch-1.0 cannot load
# plugins that were built with a sanitizer, or for another system.
python = find_program('/usr/bin/python3', 'python3', required : false)
has_pygobject = (python.found() and
  run_command(python, '-c', 'import gi, numpy', check : false).returncode() == 0)
run_script_tests = (has_pygobject and get_option('b_sanitize') == 'none' and
  not meson.is_cross_build())

# Folders add their Python tests here: NAME : {'args' : ...}, and if they like
# 'suite' and 'timeout'.
script_tests = {}

subdir('check')
subdir('benchmarks')
subdir('examples')
subdir('fuzz')

foreach name, script : script_tests
  suite = script.get('suite', 'docs')
  if run_script_tests
    test(name, python, args : script['args'], suite : suite, env : test_env,
      depends : plugins, timeout : script.get('timeout', 1200))
  elif not has_pygobject
    test(name, skip, args : 'PyGObject and numpy', suite : suite)
  endif
endforeach
