# The ORC programs go in as text, one C string a file, and are compiled at run
# time. So the build needs no orcc, whose output depends on ORC's version.
orc_texts = []
foreach file : ['combine.orc', 'correction.orc', 'develop.orc', 'flatfield.orc']
  orc_texts += '"@0@",'.format(fs.read(file).replace('\\', '\\\\').replace(
    '"', '\\"').replace('\n', '\\n'))
endforeach
configure_file(output : 'orctexts.h',
  configuration : {'GST_RAW_ORC_TEXTS' : ' '.join(orc_texts + ['NULL'])})

kernels_lib = static_library('rawkernels',
  [
    'combine.c',
    'combine_avx2.c',
    'combine_neon.c',
    'combine_orc.c',
    'correction.c',
    'correction_avx2.c',
    'correction_avx512.c',
    'correction_histogram_neon.c',
    'correction_neon.c',
    'correction_orc.c',
    'cpu.c',
    'develop.c',
    'develop_avx2.c',
    'develop_avx512.c',
    'develop_neon.c',
    'develop_orc.c',
    'flatfield.c',
    'flatfield_avx2.c',
    'flatfield_neon.c',
    'flatfield_orc.c',
    'kernels.c',
    'mira.c',
    'mira_avx2.c',
    'mira_neon.c',
    'naneye.c',
    'naneye_avx2.c',
    'naneye_neon.c',
    'orcprogram.c',
  ],
  include_directories : [config_inc, rawsensor_inc],
  dependencies : [orc_dep, dependency('threads')],
  pic : true)
