/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The template's kernels, and the loops that do the work of several of them.
 * For the levels with byte shuffles, where the curve is done in registers. */

#pragma once

#include "develop_template.h"

INLINE void
demosaic_joined_row (void *dst, const GstRawBayerRows *in,
    GstRawDemosaic method, bool green_is_even, bool color_is_last, size_t width)
{
  WRITE_ROW (dst, GST_RAW_LAYOUT_CCCX8, width,
             prefetch_frames (&in->prefetch, i);
             interpolate (pixels, in, method, green_is_even, color_is_last, i));
}

INLINE void
demosaic_joined (void *dst, const GstRawBayerRows *rows, GstRawDemosaic method,
    size_t width)
{
  const GstRawBayerRows in = *rows;

  if (in.green_is_even && in.color_is_last)
    demosaic_joined_row (dst, &in, method, true, true, width);
  else if (in.green_is_even)
    demosaic_joined_row (dst, &in, method, true, false, width);
  else if (in.color_is_last)
    demosaic_joined_row (dst, &in, method, false, true, width);
  else
    demosaic_joined_row (dst, &in, method, false, false, width);
}

static TARGET void
bilinear_joined (void *dst, const GstRawBayerRows *in, size_t width)
{
  demosaic_joined (dst, in, GST_RAW_DEMOSAIC_BILINEAR, width);
}

static TARGET void
gradient_joined (void *dst, const GstRawBayerRows *in, size_t width)
{
  demosaic_joined (dst, in, GST_RAW_DEMOSAIC_GRADIENT, width);
}

INLINE void
load_curved (Words out[3][2], const GstRawChannels *in, const Curve *tones,
    size_t i)
{
  load_channels (out, in, 3, i);
  UNROLLED
  for (size_t c = 0; c < 3; c++)
    bend (out[c], tones);
}

static TARGET void
join_curved (void *dst, const GstRawChannels *channels,
    const GstRawParabolas *pieces, const GstRawPrefetch *prefetch, size_t width)
{
  const GstRawChannels in = *channels;
  const GstRawPrefetch frames = *prefetch;
  const Curve tones = prepare_curve (pieces);

  WRITE_ROW (dst, GST_RAW_LAYOUT_CCCX8, width, prefetch_frames (&frames, i);
             load_curved (pixels, &in, &tones, i));
}

static void
init_with_fused_kernels (GstRawDevelopKernels *kernels)
{
  *kernels = level_kernels;
  kernels->demosaic_joined[GST_RAW_DEMOSAIC_BILINEAR] = bilinear_joined;
  kernels->demosaic_joined[GST_RAW_DEMOSAIC_GRADIENT] = gradient_joined;
  kernels->join_curved = join_curved;
}
