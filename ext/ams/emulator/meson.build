ams_emulator_sources += files(
  'chart.c',
  'faults.c',
  'habits.c',
  'mira-capture.c',
  'mira-emulator.c',
  'mira-output.c',
  'mira-pins.c',
  'optics.c',
  'wire/csi2-writer.c',
  'wire/lvds-writer.c',
)
