ams_sources += files('table.c')

# What the Mira030 and the Mira130 share.
subdir('smartsens')

subdir('mira030')
subdir('mira130')
subdir('mira220')
subdir('naneyec')
