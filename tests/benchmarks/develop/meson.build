# Debian has no pkg-config file for OpenCV without all of its modules.
opencv_dep = dependency('opencv4', required : false, include_type : 'system')
develop_sources = ['develop.c']
develop_args = []
if add_languages('cpp', required : false, native : false)
  cxx = meson.get_compiler('cpp')
  if not opencv_dep.found()
    opencv_args = ['-isystem', '/usr/include/opencv4']
    opencv_libs = [cxx.find_library('opencv_core', required : false),
      cxx.find_library('opencv_imgproc', required : false)]
    if opencv_libs[1].found() and cxx.has_header('opencv2/imgproc.hpp',
        args : opencv_args)
      opencv_dep = declare_dependency(compile_args : opencv_args,
        dependencies : opencv_libs)
    endif
  endif
  if opencv_dep.found()
    develop_sources += 'opencv.cc'
    develop_args += '-DHAVE_OPENCV'
  endif
endif

benchmark('develop',
  executable('bench-develop', develop_sources, c_args : develop_args,
    dependencies : [bench_dep, opencv_dep]),
  env : test_env, depends : plugins, timeout : 1200)
