calibrate_sources = files(
  'analysis.c',
  'atomic-file.c',
  'defect-search.c',
  'frame-average.c',
  'run.c',
)
