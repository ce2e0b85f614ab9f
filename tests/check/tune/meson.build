if have_tune
  foreach name : ['server', 'capture', 'browser']
    script_tests += {
      'tune-' + name : {'args' : [files(name + '.py'), tune_tool], 'suite' : 'tune'},
    }
  endforeach
elif not get_option('tune').disabled()
  test('tune', skip, args : 'libsoup-3.0-dev and libjson-glib-dev', suite : 'tune')
endif
