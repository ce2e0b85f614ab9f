bench_dep = declare_dependency(
  link_with : static_library('bench', 'bench.c', dependencies : gst_dep),
  include_directories : include_directories('.'),
  dependencies : test_dep)

foreach name : ['chain', 'flatfield', 'kernels', 'mira-wire', 'mira220', 'naneye-wire']
  benchmark(name, executable('bench-' + name, name + '.c', dependencies : bench_dep),
    env : test_env, depends : plugins, timeout : 1200)
endforeach

subdir('combine')
subdir('develop')
subdir('mcap')

if run_script_tests
  benchmark('pipelines', python, args : files('pipelines.py'), env : test_env,
    depends : plugins, timeout : 1200)
endif

# Built here too, so that it follows the kernels.
executable('arm-raw-pass', 'arm/raw-pass.c', dependencies : rawsensor_dep)
executable('arm-colour', 'arm/colour.c', dependencies : rawsensor_dep)
