# udev reads this folder under /usr and /usr/local, whatever the libdir.
install_data('70-gst-plugins-ams.rules', install_dir : 'lib/udev/rules.d')
