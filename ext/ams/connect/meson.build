ams_sources += files(
  'bridge.c',
  'connection.c',
  'control.c',
  'kernel-drivers.c',
  'kernel-timing.c',
  'kernel.c',
  'mira.c',
  'v4l2-control.c',
  'v4l2-discovery.c',
  'v4l2.c',
  'wire-capture.c',
)
