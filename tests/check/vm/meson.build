run_vm = find_program('run-vm')

# /dev/video0 is single-planar and /dev/video1 multi-planar; both are webcams.
vivid = 'vivid n_devs=2 node_types=0x1,0x1 multiplanar=1,2 num_inputs=1,1 input_types=0,0'

# The last two are for support/resources.h.
vm_env = test_env + {
  'CK_DEFAULT_TIMEOUT' : '900',
  'G_SLICE' : 'always-malloc',
  'GLIBC_TUNABLES' : 'glibc.malloc.tcache_count=0',
}

foreach name : ['capture', 'cycles']
  test('vm-' + name, run_vm,
    args : ['-m', vivid,
      executable('vm-' + name, name + '.c', 'vivid.c', dependencies : test_dep)],
    suite : 'vm', env : vm_env, depends : plugins, timeout : 1800)
endforeach
