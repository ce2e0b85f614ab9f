ams_sources += files(
  'device.c',
  'host.c',
  'options.c',
  'settings.c',
)
