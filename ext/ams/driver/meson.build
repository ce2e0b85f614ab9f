ams_sources += files(
  'passive.c',
  'sensor.c',
  'upload-c-source.c',
  'upload-c-tables.c',
  'upload-lines.c',
  'upload-parser.c',
  'upload-script.c',
  'upload-setting.c',
  'upload-words.c',
  'upload.c',
)
