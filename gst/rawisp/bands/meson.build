bands_sources = files(
  'chain.c',
  'input-check.c',
  'team.c',
  'worker.c',
)
