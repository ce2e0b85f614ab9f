benchmark('combine',
  executable('bench-combine', 'combine.c', dependencies : [bench_dep, rawisp_dep]),
  timeout : 1200)
