correct_sources = files(
  'black-level.c',
  'calibration-file.c',
  'calibration.c',
  'defect-map.c',
  'defect-repair.c',
  'flat-field.c',
  'histogram.c',
  'quantile.c',
  'row-noise.c',
)
