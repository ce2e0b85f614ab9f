ams_sources += files(
  'clock-watch.c',
  'connect.c',
  'descriptor.c',
  'driver.c',
  'emulated-capture.c',
  'gstnaneyecsrc.c',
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
