test_deps = [rawsensor_dep, gst_check_dep, gst_app_dep, gst_controller_dep,
  ams_dep]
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

foreach source : [
  'libs/calibration.c',
  'libs/clockrecovery.c',
  'libs/csi2.c',
  'libs/csi2packet.c',
  'libs/mira220.c',
  'libs/miralvds.c',
  'libs/mirawiredamage.c',
  'libs/naneyec-timing.c',
  'libs/naneyerows.c',
  'libs/rawdefectmap.c',
  'libs/rawdepacketizer.c',
  'libs/rawframe.c',
  'libs/rawinfo.c',
  'libs/rawpgm.c',
  'libs/rawtext.c',
  'libs/smartsens-driver.c',
  'libs/source-core.c',
  'libs/teensy-packet.c',
  'libs/upload.c',
  'elements/mira030src.c',
  'elements/mira130src.c',
  'elements/mira220src-control.c',
  'elements/mira220src-pictures.c',
  'elements/mira220src-registers.c',
  'elements/miradepay.c',
  'elements/naneyecsrc.c',
  'elements/naneyelvdsdepay.c',
  'elements/presets.c',
  'elements/rawblc.c',
  'elements/rawcalibrate.c',
  'elements/rawdepay.c',
  'elements/rawdpc.c',
  'elements/rawfilter.c',
  'elements/rawflatfield.c',
  'elements/rawhistogram.c',
  'elements/rawhistogramoverlay.c',
  'elements/rawsensorparse.c',
  'elements/rawunpack.c',
  'elements/recording.c',
  'elements/smartsens.c',
  'elements/source-changes.c',
  'elements/source-exposure.c',
  'elements/source.c',
  'elements/stock-bayer.c',
  'elements/teensy.c',
  'elements/typefind.c',
  'elements/wire-bridge.c',
  'samples/calibration.c',
  'samples/csi2depay.c',
  'samples/filters.c',
  'samples/mira220src.c',
  'samples/naneyecsrc.c',
  'samples/rawdevelop.c',
  'samples/seimdepay.c',
  'samples/smartsens-uploads.c',
]
  name = fs.parent(source) + '-' + fs.stem(source)
  test(name, executable(name, source, dependencies : test_dep),
    suite : fs.parent(source), env : test_env, depends : plugins, timeout : 600)
endforeach

subdir('boards')
subdir('cycles')
subdir('develop')
subdir('dng')
subdir('docs')
subdir('install')
subdir('kernels')
subdir('spidev')
subdir('usb')
subdir('vm')
