ams_sources += files(
  'descriptor.c',
  'driver.c',
)

ams_emulator_sources += files(
  'model.c',
)

ams_element_sources += files(
  'gstmira130src.c',
)
