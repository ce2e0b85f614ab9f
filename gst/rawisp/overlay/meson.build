overlay_sources = files(
  'draw.c',
  'panel.c',
)
