project('gst-plugins-ams', 'c',
  version : '0.1.0',
  license : 'LGPL-2.1-or-later',
  meson_version : '>= 0.61',
  default_options : ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
fs = import('fs')

if host_machine.system() != 'linux' or host_machine.endian() != 'little'
  error('gst-plugins-ams needs little-endian Linux')
endif

gst_req = '>= 1.20'
gst_dep = dependency('gstreamer-1.0', version : gst_req)
gst_base_dep = dependency('gstreamer-base-1.0', version : gst_req)
gst_video_dep = dependency('gstreamer-video-1.0', version : gst_req)
gst_allocators_dep = dependency('gstreamer-allocators-1.0', version : gst_req)
gio_dep = dependency('gio-2.0', version : '>= 2.64')
libm = cc.find_library('m', required : false)
orc_dep = dependency('orc-0.4', version : '>= 0.4.31', required : get_option('orc'))
libusb_dep = dependency('libusb-1.0', required : get_option('libusb'))
libtiff_dep = dependency('libtiff-4', required : get_option('libtiff'))

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_64',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_64',
  cc.get_supported_arguments('-Wno-unused-parameter',
    '-Wno-missing-field-initializers', '-Wmissing-prototypes', '-Wshadow',
    '-Wundef', '-Wvla', '-Wwrite-strings', '-Wformat-security',
    '-fno-strict-aliasing'),
  language : 'c')

config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set_quoted('GST_LICENSE', 'LGPL')
config.set_quoted('GST_PACKAGE_NAME', 'GStreamer plugins for ams OSRAM image sensors')
config.set_quoted('GST_PACKAGE_ORIGIN', 'Unknown package origin')
config.set('HAVE_ORC', orc_dep.found())
config.set('HAVE_LIBUSB', libusb_dep.found())
config.set('HAVE_LIBTIFF', libtiff_dep.found())
configure_file(output : 'config.h', configuration : config)
config_inc = include_directories('.')

plugins_install_dir = get_option('libdir') / 'gstreamer-1.0'
private_lib_dir = get_option('libdir') / meson.project_name()
plugin_kwargs = {
  'install' : true,
  'install_dir' : plugins_install_dir,
  'install_rpath' : '$ORIGIN/../' + meson.project_name(),
  'gnu_symbol_visibility' : 'hidden',
}
plugins = []

subdir('gst-libs/gst/rawsensor')
subdir('gst/rawdepay')
subdir('gst/rawisp')
subdir('ext/ams')
subdir('ext/dng')
subdir('ext/mcap')
subdir('tools/check')
subdir('tools/tune')
subdir('data')
if not get_option('tests').disabled()
  subdir('tests')
endif

# Finds the plugins in the build folder, also for a parent project's tests.
plugin_env = environment()
plugin_env.prepend('GST_PLUGIN_PATH', meson.current_build_dir() / 'gst',
  meson.current_build_dir() / 'ext')
meson.add_devenv(plugin_env)
