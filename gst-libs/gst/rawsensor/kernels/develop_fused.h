/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The template's kernels, and the loops that do the work of several of them.
 * For the levels with byte shuffles, where the curve is done in registers. */

#pragma once

#include "develop_template.h"

#define DEFINE_SPLIT_CURVED(bits) \
  static TARGET void split_curved##bits (uint16_t *even, uint16_t *odd, \
      const void *src, const GstRawScale *scales, \
      const GstRawParabolas *pieces, size_t width) \
  { \
    const Curve tones = prepare_curve (pieces); \
\
    split (even, odd, src, (bits) / 8, scales, &tones, width); \
  }

DEFINE_SPLIT_CURVED (8)
DEFINE_SPLIT_CURVED (16)

INLINE void
demosaic_joined_row (void *dst, const GstRawBayerRows *in,
    GstRawDemosaic method, bool green_is_even, bool color_is_last, size_t width)
{
  WRITE_ROW (dst, GST_RAW_LAYOUT_CCCX8, width,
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

static TARGET void
transform_curved (const GstRawChannels *channels, const GstRawMatrix *matrix,
    const GstRawParabolas *pieces, size_t n)
{
  const GstRawChannels row = *channels;
  const Curve tones = prepare_curve (pieces);
  MatrixRow rows[3];

  prepare_matrix (rows, matrix);
  for (size_t i = 0; i < n; i += LANES) {
    Words in[3][2], out[3][2];

    load_channels (in, &row, 3, i);
    UNROLLED
    for (size_t k = 0; k < 6; k++)
      in[k / 2][k % 2] = square_of (in[k / 2][k % 2]);
    UNROLLED
    for (size_t c = 0; c < 3; c++) {
      out[c][0] = apply_matrix_row (&rows[c], in[0][0], in[1][0], in[2][0]);
      out[c][1] = apply_matrix_row (&rows[c], in[0][1], in[1][1], in[2][1]);
      bend (out[c], &tones);
    }
    store_channels (&row, out, i);
  }
}

static void
init_with_fused_kernels (GstRawDevelopKernels *kernels)
{
  *kernels = level_kernels;
  kernels->split_curved[0] = split_curved8;
  kernels->split_curved[1] = split_curved16;
  kernels->demosaic_joined[GST_RAW_DEMOSAIC_BILINEAR] = bilinear_joined;
  kernels->demosaic_joined[GST_RAW_DEMOSAIC_GRADIENT] = gradient_joined;
  kernels->transform_curved = transform_curved;
}
