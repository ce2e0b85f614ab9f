/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction.h"
#include "orcprogram.h"

#ifdef HAVE_ORC

static const GstRawOrcProgram *realign_program, *widen_program;

static void
realign (uint16_t *to, const uint16_t *from, size_t n, unsigned right,
    unsigned mask, unsigned left)
{
  gst_raw_orc_run (realign_program,
      &(GstRawOrcArgs){ n, { to }, { from }, { right, mask, left } });
}

static void
widen (uint16_t *to, const uint8_t *from, size_t n, unsigned shift)
{
  gst_raw_orc_run (
      widen_program, &(GstRawOrcArgs){ n, { to }, { from }, { shift } });
}

void
gst_raw_correction_kernels_init_orc (GstRawCorrectionKernels *kernels)
{
  if (gst_raw_orc_load ("correction_realign", &realign_program))
    kernels->realign = realign;
  if (gst_raw_orc_load ("correction_widen", &widen_program))
    kernels->widen = widen;
}

#endif
