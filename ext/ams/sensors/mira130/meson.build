ams_sources += files(
  'descriptor.c',
  'driver.c',
  'gstmira130src.c',
  'kernel-drivers.c',
)

ams_emulator_sources += files(
  'model.c',
)
