# Without the allocators' caches, the heap shows the smallest leak.
usb_env = test_env + {
  'CK_DEFAULT_TIMEOUT' : '900',
  'G_SLICE' : 'always-malloc',
  'GLIBC_TUNABLES' : 'glibc.malloc.tcache_count=0',
}

test('usb-tty-cycles',
  executable('usb-tty-cycles', 'tty-cycles.c', dependencies : test_dep),
  suite : 'naneyec', env : usb_env, depends : plugins, timeout : 900)
if is_variable('board_dep')
  test('usb-boards', executable('usb-boards', 'boards.c', dependencies : board_dep),
    suite : 'boards', env : board_env, depends : plugins, timeout : 600)
else
  test('usb-boards', skip, args : 'umockdev', suite : 'boards')
endif
if not libusb_dep.found()
  subdir_done()
endif

foreach name : ['devices', 'cycles']
  test('usb-' + name, find_program('../vm/run-vm'),
    args : ['-m', 'dummy_hcd num=2', '-m', 'usb_f_acm', '-m', 'usb_f_fs',
      '-m', 'cdc_acm', '-m', 'usbmon',
      executable('usb-' + name, name + '.c', 'gadget.c', dependencies : test_dep)],
    suite : 'vm', env : usb_env,
    depends : plugins, timeout : 1800)
endforeach
