develop_sources = files(
  'auto-tone.c',
  'band.c',
  'developer.c',
  'rgbir-filters.c',
  'transfer-curve.c',
)
