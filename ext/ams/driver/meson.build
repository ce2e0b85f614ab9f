ams_sources += files(
  'passive.c',
  'sensor.c',
  'upload-parser.c',
  'upload-words.c',
  'upload.c',
)
