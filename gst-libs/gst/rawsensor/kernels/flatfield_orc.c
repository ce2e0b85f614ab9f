/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "flatfield.h"
#include "orcprogram.h"

#ifdef HAVE_ORC

static const GstRawOrcProgram *correct16_program, *correct8_program;

static void
run (const GstRawOrcProgram *program, void *to, const void *from,
    const uint16_t *dark, const uint16_t *gain, size_t n,
    const GstRawFlatfieldParams *p)
{
  gst_raw_orc_run (program,
      &(GstRawOrcArgs){ n, { to }, { from, dark, gain },
          { p->shift, p->raise, p->lower, p->clipped, p->white, p->half,
              p->mask } });
}

static void
correct16 (uint16_t *to, const uint16_t *from, const uint16_t *dark,
    const uint16_t *gain, size_t n, const GstRawFlatfieldParams *params)
{
  run (correct16_program, to, from, dark, gain, n, params);
}

static void
correct8 (uint8_t *to, const uint8_t *from, const uint16_t *dark,
    const uint16_t *gain, size_t n, const GstRawFlatfieldParams *params)
{
  run (correct8_program, to, from, dark, gain, n, params);
}

void
gst_raw_flatfield_kernels_init_orc (GstRawFlatfieldKernels *kernels)
{
  if (gst_raw_orc_load ("flatfield_correct16", &correct16_program))
    kernels->correct16 = correct16;
  if (gst_raw_orc_load ("flatfield_correct8", &correct8_program))
    kernels->correct8 = correct8;
}

#endif
