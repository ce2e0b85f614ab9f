ams_sources += files(
  'auto-exposure.c',
  'converter.c',
  'delays.c',
  'metering.c',
  'negotiation.c',
  'wire.c',
)

ams_element_sources += files(
  'gstamsmirasrc.c',
  'gstamssrc-actions.c',
  'gstamssrc-caps.c',
  'gstamssrc-connection.c',
  'gstamssrc-control.c',
  'gstamssrc-exposure.c',
  'gstamssrc-frames.c',
  'gstamssrc-preset.c',
  'gstamssrc-stream.c',
  'gstamssrc-time.c',
  'gstamssrc.c',
  'gstamsv4l2properties.c',
)
