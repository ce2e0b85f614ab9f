ams_sources += files(
  'baseline.c',
  'descriptor.c',
  'driver.c',
  'exposure.c',
  'features.c',
  'gstmira220src.c',
  'kernel-drivers.c',
  'mode.c',
  'otp.c',
  'power.c',
  'rates.c',
  'strobe.c',
  'timing.c',
  'window.c',
)

ams_emulator_sources += files(
  'model-analogue.c',
  'model-frame.c',
  'model-pixels.c',
  'model.c',
)
