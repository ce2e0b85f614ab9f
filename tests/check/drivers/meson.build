run_board = find_program('run-board')

# The timeout of each case is in the guest's time; see run-vm.
test('vm-drivers', run_board,
  args : executable('vm-drivers',
    ['cycles.c', 'habits.c', 'handover.c', 'pins.c', 'receivers.c', 'rig.c',
      'triggers.c'],
    dependencies : test_dep),
  suite : 'vm', env : test_env, depends : plugins, timeout : 1800)
