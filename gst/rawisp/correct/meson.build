correct_sources = files(
  'black-level.c',
  'calibration-file.c',
  'calibration.c',
  'defect-map.c',
  'defect-repair.c',
  'flat-field.c',
  'geometry.c',
  'histogram.c',
  'listed-repair.c',
  'quantile.c',
  'row-noise.c',
)
