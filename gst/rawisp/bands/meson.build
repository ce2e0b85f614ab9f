bands_sources = files(
  'chain.c',
  'input-check.c',
  'worker.c',
)
