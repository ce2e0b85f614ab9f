ams_sources += files(
  'driver.c',
  'exposure.c',
  'gain.c',
  'gstamssmartsens.c',
  'plan.c',
  'registers.c',
  'timing.c',
)

ams_emulator_sources += files(
  'model.c',
)
