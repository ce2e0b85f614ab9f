# The parts without an element, which the fuzz targets link too.
rawdepay_parts = static_library('rawdepayparts',
  [
    'gstrawfilecheck.c',
    'gstrawfileformat.c',
    'gstrawfileframes.c',
    'gstrawfilelayout.c',
    'gstrawlogicsampler.c',
  ],
  dependencies : rawsensor_dep,
  gnu_symbol_visibility : 'hidden')
rawdepay_dep = declare_dependency(link_with : rawdepay_parts,
  include_directories : include_directories('.'),
  dependencies : rawsensor_dep)

plugins += shared_module('gstrawdepay',
  [
    'gstcsi2depay.c',
    'gstmiracaps.c',
    'gstmiralvdsdepay.c',
    'gstnaneyelvdsdepay.c',
    'gstrawbayerdepay.c',
    'gstrawdepay-stream.c',
    'gstrawdepay.c',
    'gstrawdepaycaps.c',
    'gstrawfileinput.c',
    'gstrawfileoutput.c',
    'gstrawlogicparse.c',
    'gstrawpgmstream.c',
    'gstrawsensorparse.c',
    'gstrawsetting.c',
    'gstrawtypefind.c',
    'gstseimdepay.c',
    'plugin.c',
  ],
  dependencies : rawdepay_dep,
  kwargs : plugin_kwargs)
