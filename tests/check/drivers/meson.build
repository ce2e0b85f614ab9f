run_board = find_program('run-board')

# The timeout of each case is in the guest's time, which leaps; see run-vm.
test('vm-drivers', run_board,
  args : executable('vm-drivers',
    ['cycles.c', 'habits.c', 'handover.c', 'pins.c', 'receivers.c', 'rig.c',
      'self-check.c', 'triggers.c'],
    c_args : '-DCHECK_TOOL="@0@"'.format(check_tool.full_path()),
    dependencies : test_dep),
  suite : 'vm', env : test_env + {'CK_DEFAULT_TIMEOUT' : '3600'},
  depends : [plugins, check_tool], timeout : 1200)
