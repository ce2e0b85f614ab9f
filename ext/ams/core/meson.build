ams_sources += files(
  'device.c',
  'host.c',
  'options.c',
  'register-log.c',
  'settings.c',
)
