develop_sources = files(
  'auto-tone.c',
  'band.c',
  'developer.c',
  'picture.c',
  'rgbir-filters.c',
  'rgbir.c',
  'transfer-curve.c',
  'window.c',
)
