ams_sources += files(
  'connect.c',
  'driver.c',
  'emulated-capture.c',
  'seim.c',
  'serial-capture.c',
  'sync.c',
  'teensy-capture.c',
  'teensy-link.c',
  'teensy-packet.c',
  'timing.c',
)

ams_emulator_sources += files(
  'model-pixels.c',
  'model-serial.c',
  'model.c',
)

ams_element_sources += files(
  'gstnaneyecsrc.c',
)
