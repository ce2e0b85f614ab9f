/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A program has 8 arrays at most, so some kernels take several passes: with
 * more, ORC 0.4.33 on x86-64 uses a register that it fails to save.
 * The curve needs a shuffle, and pixels of 3 or 8 bytes do not pair up into an
 * ORC element: those stay in C. */

#include "config.h"

#include "develop_private.h"
#include "orcprogram.h"

#ifdef HAVE_ORC

#include <string.h>

/* Pixels of intermediate results on the stack. */
#define CHUNK 1024

enum {
  SPLIT8,
  SPLIT16,
  SCALE,
  MEAN2,
  MEAN4,
  CORRECT_AT_COLOR,
  GRADIENT_AT_GREEN,
  SQUARE,
  SUB,
  LARGER,
  MIX_ROW,
  MIX_END,
  JOIN_GRAY8,
  JOIN_GRAY16,
  JOIN_COLOR8,
  N_PROGRAMS
};

static const char *const names[N_PROGRAMS] = { "develop_split8",
  "develop_split16", "develop_scale", "develop_mean2", "develop_mean4",
  "develop_correct_at_color", "develop_gradient_at_green", "develop_square",
  "develop_sub", "develop_larger", "develop_mix_row", "develop_mix_end",
  "develop_join_gray8", "develop_join_gray16", "develop_join_color8" };

static const GstRawOrcProgram *programs[N_PROGRAMS];

#define RUN(program, ...) \
  gst_raw_orc_run (programs[program], &(GstRawOrcArgs){ __VA_ARGS__ })

/* The pairs of pixels that ORC can take as one element each. */
static size_t
aligned_pairs (const void *pixels, size_t pixel_bytes, size_t width)
{
  return (uintptr_t) pixels % (2 * pixel_bytes) == 0 ? width / 2 : 0;
}

static void
scale (uint16_t *to, const uint16_t *from, const GstRawScale *by, size_t n)
{
  RUN (SCALE, n, { to }, { from },
      { by->black, by->gain >> 16, by->gain & UINT16_MAX });
}

static void
split (uint16_t *even, uint16_t *odd, const void *src, size_t sample_bytes,
    const GstRawScale *scales, size_t width)
{
  size_t n = aligned_pairs (src, sample_bytes, width);

  RUN (sample_bytes == 1 ? SPLIT8 : SPLIT16, n, { even, odd }, { src });
  scale (even, even, &scales[0], n);
  scale (odd, odd, &scales[1], n);
  gst_raw_develop_split_from (even, odd, src, sample_bytes, scales, 2 * n,
      width);
}

static void
split8 (uint16_t *even, uint16_t *odd, const void *src,
    const GstRawScale *scales, size_t width)
{
  split (even, odd, src, 1, scales, width);
}

static void
split16 (uint16_t *even, uint16_t *odd, const void *src,
    const GstRawScale *scales, size_t width)
{
  split (even, odd, src, 2, scales, width);
}

static void
diagonals (uint16_t *to, const GstRawNeighbours *in, size_t n)
{
  RUN (MEAN4, n, { to },
      { in->beside[0], in->beside[0] + 1, in->beside[2], in->beside[2] + 1 });
}

static void
bilinear_at_color (uint16_t *green, uint16_t *opposite,
    const GstRawNeighbours *in, size_t n)
{
  RUN (MEAN4, n, { green },
      { in->beside[1], in->beside[1] + 1, in->column[1], in->column[3] });
  diagonals (opposite, in, n);
}

static void
bilinear_at_green (uint16_t *of_row, uint16_t *of_column,
    const GstRawNeighbours *in, size_t n)
{
  RUN (MEAN2, n, { of_row }, { in->beside[1], in->beside[1] + 1 });
  RUN (MEAN2, n, { of_column }, { in->column[1], in->column[3] });
}

static void
gradient_at_color (uint16_t *green, uint16_t *opposite,
    const GstRawNeighbours *in, size_t n)
{
  const uint16_t *own = in->column[2];

  bilinear_at_color (green, opposite, in, n);
  RUN (CORRECT_AT_COLOR, n, { green, opposite },
      { own, own - 1, own + 1, in->column[0], in->column[4] });
}

static void
gradient_at_green (uint16_t *of_row, uint16_t *of_column,
    const GstRawNeighbours *in, size_t n)
{
  const uint16_t *own = in->column[2];

  diagonals (of_row, in, n);
  memcpy (of_column, of_row, n * sizeof (uint16_t));
  RUN (GRADIENT_AT_GREEN, n, { of_row },
      { in->beside[1], in->beside[1] + 1, own - 1, own + 1, in->column[0],
          in->column[4], own });
  RUN (GRADIENT_AT_GREEN, n, { of_column },
      { in->column[1], in->column[3], in->column[0], in->column[4], own - 1,
          own + 1, own });
}

static void
square (uint16_t *dst, const uint16_t *src, size_t n)
{
  RUN (SQUARE, n, { dst }, { src }, { GST_RAW_SQUARE_SHARE });
}

static size_t
chunk_at (size_t i, size_t n)
{
  return n - i < CHUNK ? n - i : CHUNK;
}

/* The multiplier is signed, so samples go in less 32768. */
static void
mix (uint16_t *dst, const uint16_t *const *rows, const int16_t *weights,
    size_t n_rows, size_t n)
{
  for (size_t i = 0; i < n; i += CHUNK) {
    int32_t sum[CHUNK] = { 0 }, offset = GST_RAW_MIX_ONE / 2;

    for (size_t k = 0; k < n_rows; k++) {
      RUN (MIX_ROW, chunk_at (i, n), { sum }, { sum, rows[k] + i },
          { weights[k] });
      offset += weights[k] * 32768;
    }
    RUN (MIX_END, chunk_at (i, n), { dst + i }, { sum }, { offset });
  }
}

static void
subtract_infrared (uint16_t *const *rgb, const uint16_t *infrared,
    const GstRawInfrared *params, size_t n)
{
  for (size_t i = 0; i < n; i += CHUNK) {
    uint16_t least[CHUNK], visible[CHUNK];
    size_t m = chunk_at (i, n);

    RUN (LARGER, m, { least }, { rgb[0] + i, rgb[1] + i });
    RUN (LARGER, m, { least }, { least, rgb[2] + i });
    scale (least, least, &params->glare, m);
    for (size_t c = 0; c < 3; c++) {
      scale (visible, infrared + i, &params->share[c], m);
      RUN (SUB, m, { visible }, { rgb[c] + i, visible });
      scale (visible, visible, &params->balance[c], m);
      RUN (LARGER, m, { rgb[c] + i }, { visible, least });
    }
  }
}

static void
join_gray8 (void *dst, const GstRawChannels *in, size_t width)
{
  size_t n = aligned_pairs (dst, 1, width);

  RUN (JOIN_GRAY8, n, { dst }, { in->even[0], in->odd[0] });
  gst_raw_develop_join_from (dst, in, GST_RAW_LAYOUT_C8, 2 * n, width);
}

static void
join_gray16 (void *dst, const GstRawChannels *in, size_t width)
{
  size_t n = aligned_pairs (dst, 2, width);

  RUN (JOIN_GRAY16, n, { dst }, { in->even[0], in->odd[0] });
  gst_raw_develop_join_from (dst, in, GST_RAW_LAYOUT_C16, 2 * n, width);
}

static void
join_color8 (void *dst, const GstRawChannels *in, GstRawLayout layout,
    size_t width)
{
  bool alpha_first = gst_raw_layout_alpha_is_first (layout);
  size_t n = aligned_pairs (dst, 4, width);

  RUN (JOIN_COLOR8, n, { dst },
      { in->even[0], in->even[1], in->even[2], in->odd[0], in->odd[1],
          in->odd[2] },
      { alpha_first ? 8 : 0, alpha_first ? 0xFF : ~0xFFFFFF });
  gst_raw_develop_join_from (dst, in, layout, 2 * n, width);
}

static void
join_alpha_last (void *dst, const GstRawChannels *in, size_t width)
{
  join_color8 (dst, in, GST_RAW_LAYOUT_CCCX8, width);
}

static void
join_alpha_first (void *dst, const GstRawChannels *in, size_t width)
{
  join_color8 (dst, in, GST_RAW_LAYOUT_XCCC8, width);
}

void
gst_raw_develop_kernels_init_orc (GstRawDevelopKernels *kernels)
{
  for (size_t i = 0; i < N_PROGRAMS; i++) {
    if (!gst_raw_orc_load (names[i], &programs[i]))
      return;
  }
  kernels->split8 = split8;
  kernels->split16 = split16;
  kernels->at_color[GST_RAW_DEMOSAIC_BILINEAR] = bilinear_at_color;
  kernels->at_green[GST_RAW_DEMOSAIC_BILINEAR] = bilinear_at_green;
  kernels->at_color[GST_RAW_DEMOSAIC_GRADIENT] = gradient_at_color;
  kernels->at_green[GST_RAW_DEMOSAIC_GRADIENT] = gradient_at_green;
  kernels->square = square;
  kernels->mix = mix;
  kernels->subtract_infrared = subtract_infrared;
  kernels->join[GST_RAW_LAYOUT_C8] = join_gray8;
  kernels->join[GST_RAW_LAYOUT_C16] = join_gray16;
  kernels->join[GST_RAW_LAYOUT_CCCX8] = join_alpha_last;
  kernels->join[GST_RAW_LAYOUT_XCCC8] = join_alpha_first;
}

#endif
