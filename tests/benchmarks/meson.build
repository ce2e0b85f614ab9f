bench_dep = declare_dependency(
  link_with : static_library('bench', 'bench.c', dependencies : gst_dep),
  include_directories : include_directories('.'),
  dependencies : test_dep)

foreach source : run_command(list_files, meson.current_source_dir(), '*.c',
    check : true).stdout().split()
  name = fs.stem(source)
  if name != 'bench'
    benchmark(name, executable('bench-' + name, source, dependencies : bench_dep),
      env : test_env, depends : plugins, timeout : 1200)
  endif
endforeach

foreach file : run_command(list_files, meson.current_source_dir(),
    '*/meson.build', check : true).stdout().split()
  subdir(fs.parent(file))
endforeach

if run_script_tests
  benchmark('pipelines', python, args : files('pipelines.py'), env : test_env,
    depends : plugins, timeout : 1200)
endif
