ams_sources += files(
  'driver.c',
  'gain.c',
  'plan.c',
  'registers.c',
  'timing.c',
)

ams_emulator_sources += files(
  'model.c',
)

ams_element_sources += files(
  'gstamssmartsens.c',
)
