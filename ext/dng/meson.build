if not libtiff_dep.found()
  subdir_done()
endif

plugins += shared_module('gstdng',
  'dngbalance.c', 'dngwriter.c', 'gstdngenc.c', 'plugin.c',
  dependencies : [rawsensor_dep, libtiff_dep],
  kwargs : plugin_kwargs)
