combine_sources = files(
  'grouper.c',
  'merge.c',
)
