script_tests += {'released' : {'args' : files('released.py'), 'suite' : 'released'}}
