if have_tune
  foreach name : ['server', 'capture', 'browser']
    script_tests += {
      'tune-' + name : {'args' : [files(name + '.py'), tune_tool], 'suite' : 'tune'},
    }
  endforeach
endif
