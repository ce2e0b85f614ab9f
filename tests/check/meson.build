test_deps = [rawsensor_dep, gst_check_dep, gst_app_dep, gst_controller_dep,
  ams_dep, rawisp_dep]
test_support = static_library('testsupport',
  [
    'support/feed.c',
    'support/image.c',
    'support/leaks.c',
    'support/mira220.c',
    'support/mirawire.c',
    'support/naneyewire.c',
    'support/pipeline.c',
    'support/resources.c',
    'support/samples.c',
    'support/smartsens.c',
    'support/source.c',
    'support/teensy.c',
  ],
  dependencies : test_deps)
test_dep = declare_dependency(link_whole : test_support,
  include_directories : include_directories('.'),
  dependencies : test_deps)

subdir('boards')
subdir('cycles')
subdir('combine')
subdir('depay')
subdir('develop')
subdir('dng')
subdir('docs')
subdir('install')
subdir('isp')
subdir('kernels')
subdir('libs')
subdir('mira')
subdir('mcap')
subdir('naneyec')
subdir('released')
subdir('samples')
subdir('source')
subdir('spidev')
subdir('vm')
subdir('drivers')
subdir('self-check')
subdir('tune')
subdir('usb')
