/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "combine.h"
#include "orcprogram.h"

#ifdef HAVE_ORC

#define PIECE 2048

static const GstRawOrcProgram *scale_program, *blend_program;

static void
scale (uint16_t *to, const uint16_t *from, size_t n,
    const GstRawExposureScale *how)
{
  gst_raw_orc_run (scale_program,
      &(GstRawOrcArgs){ n, { to }, { from },
          { how->shift, how->black, how->span, how->gain_whole,
              how->gain_fraction } });
}

static void
merge (uint16_t *to, const uint16_t *from, size_t n,
    const GstRawExposureScale *how)
{
  uint16_t values[PIECE];

  for (size_t i = 0; i < n; i += PIECE) {
    size_t length = n - i < PIECE ? n - i : PIECE;

    scale (values, from + i, length, how);
    gst_raw_orc_run (blend_program,
        &(GstRawOrcArgs){ length, { to + i }, { to + i, values, from + i },
            { how->shift, how->black, how->span, how->fade_start,
                how->fade_bits, 16 - how->fade_bits } });
  }
}

void
gst_raw_combine_kernels_init_orc (GstRawCombineKernels *kernels)
{
  if (gst_raw_orc_load ("combine_scale", &scale_program) &&
      gst_raw_orc_load ("combine_blend", &blend_program))
    *kernels = (GstRawCombineKernels){ scale, merge };
}

#endif
