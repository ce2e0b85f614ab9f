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
  LUMA,
  CHROMA,
  NARROW,
  N_PROGRAMS
};

static const char *const names[N_PROGRAMS] = { "develop_split8",
  "develop_split16", "develop_scale", "develop_mean2", "develop_mean4",
  "develop_correct_at_color", "develop_gradient_at_green", "develop_square",
  "develop_sub", "develop_larger", "develop_mix_row", "develop_mix_end",
  "develop_join_gray8", "develop_join_gray16", "develop_join_color8",
  "develop_luma", "develop_chroma", "develop_narrow" };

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
  if (scales) {
    scale (even, even, &scales[0], n);
    scale (odd, odd, &scales[1], n);
  }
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

/* The half rows around those of one parity. Pixel i lies between beside[][i]
 * and beside[][i + 1]. */
typedef struct {
  const uint16_t *const *column; /* from two rows up to two rows down */
  const uint16_t *beside[3]; /* from one row up to one row down */
} Neighbours;

static Neighbours
find_neighbours (const GstRawBayerRows *in, bool is_odd)
{
  Neighbours found = { is_odd ? in->odd : in->even };

  for (size_t y = 0; y < 3; y++)
    found.beside[y] = is_odd ? in->even[y + 1] : in->odd[y + 1] - 1;
  return found;
}

static void
diagonals (uint16_t *to, const Neighbours *in, size_t n)
{
  RUN (MEAN4, n, { to },
      { in->beside[0], in->beside[0] + 1, in->beside[2], in->beside[2] + 1 });
}

static void
at_color (uint16_t *green, uint16_t *opposite, const Neighbours *in,
    GstRawDemosaic method, size_t n)
{
  const uint16_t *own = in->column[2];

  RUN (MEAN4, n, { green },
      { in->beside[1], in->beside[1] + 1, in->column[1], in->column[3] });
  diagonals (opposite, in, n);
  if (method == GST_RAW_DEMOSAIC_GRADIENT)
    RUN (CORRECT_AT_COLOR, n, { green, opposite },
        { own, own - 1, own + 1, in->column[0], in->column[4] });
}

static void
at_green (uint16_t *of_row, uint16_t *of_column, const Neighbours *in,
    GstRawDemosaic method, size_t n)
{
  const uint16_t *own = in->column[2];

  if (method == GST_RAW_DEMOSAIC_BILINEAR) {
    RUN (MEAN2, n, { of_row }, { in->beside[1], in->beside[1] + 1 });
    RUN (MEAN2, n, { of_column }, { in->column[1], in->column[3] });
    return;
  }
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
demosaic (const GstRawChannels *out, const GstRawBayerRows *in,
    GstRawDemosaic method, size_t n)
{
  const Neighbours color = find_neighbours (in, in->green_is_even);
  const Neighbours green = find_neighbours (in, !in->green_is_even);
  uint16_t *const *of_color = in->green_is_even ? out->odd : out->even;
  uint16_t *const *of_green = in->green_is_even ? out->even : out->odd;
  const size_t own = in->color_is_last ? 2 : 0;

  memcpy (of_color[own], color.column[2], n * sizeof (uint16_t));
  at_color (of_color[1], of_color[2 - own], &color, method, n);
  memcpy (of_green[1], green.column[2], n * sizeof (uint16_t));
  at_green (of_green[own], of_green[2 - own], &green, method, n);
}

static void
demosaic_bilinear (const GstRawChannels *out, const GstRawBayerRows *in,
    size_t n)
{
  demosaic (out, in, GST_RAW_DEMOSAIC_BILINEAR, n);
}

static void
demosaic_gradient (const GstRawChannels *out, const GstRawBayerRows *in,
    size_t n)
{
  demosaic (out, in, GST_RAW_DEMOSAIC_GRADIENT, n);
}

static void
square (uint16_t *line, size_t n)
{
  RUN (SQUARE, n, { line }, { line }, { GST_RAW_SQUARE_SHARE });
}

static size_t
chunk_at (size_t i, size_t n)
{
  return n - i < CHUNK ? n - i : CHUNK;
}

static void
add_products (uint16_t *dst, const uint16_t *const *lines,
    const int16_t *weights, size_t n_lines, uint32_t start, size_t n)
{
  for (size_t i = 0; i < n; i += CHUNK) {
    int32_t sum[CHUNK] = { 0 };

    for (size_t k = 0; k < n_lines; k++)
      RUN (MIX_ROW, chunk_at (i, n), { sum }, { sum, lines[k] + i },
          { weights[k] });
    RUN (MIX_END, chunk_at (i, n), { dst + i }, { sum }, { start });
  }
}

static void
mix (uint16_t *dst, const uint16_t *const *lines, const int16_t *weights,
    size_t n_lines, int32_t offset, size_t n)
{
  add_products (dst, lines, weights, n_lines,
      gst_raw_mix_start (weights, n_lines, offset), n);
}

static void
transform (uint16_t *const *channels, const GstRawMatrix *matrix, size_t n)
{
  for (size_t i = 0; i < n; i += CHUNK) {
    uint16_t before[2][CHUNK];
    const uint16_t *const lines[3] = { before[0], before[1], channels[2] + i };
    size_t m = chunk_at (i, n);

    for (size_t c = 0; c < 2; c++)
      memcpy (before[c], channels[c] + i, m * sizeof (uint16_t));
    for (size_t c = 0; c < 3; c++)
      add_products (channels[c] + i, lines, matrix->weights[c], 3,
          gst_raw_mix_start (matrix->weights[c], 3, 0) - GST_RAW_MIX_ONE / 2,
          m);
  }
}

static void
subtract_infrared (uint16_t *const *rgb, const uint16_t *const *rgbi,
    const GstRawInfrared *params, size_t n)
{
  for (size_t i = 0; i < n; i += CHUNK) {
    uint16_t least[CHUNK], visible[CHUNK];
    size_t m = chunk_at (i, n);

    RUN (LARGER, m, { least }, { rgbi[0] + i, rgbi[1] + i });
    RUN (LARGER, m, { least }, { least, rgbi[2] + i });
    scale (least, least, &params->glare, m);
    for (size_t c = 0; c < 3; c++) {
      scale (visible, rgbi[3] + i, &params->share[c], m);
      RUN (SUB, m, { visible }, { rgbi[c] + i, visible });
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

static void
luma (uint8_t *dst, const GstRawChannels *in, const GstRawComponent *by,
    size_t width)
{
  const size_t n = (width + 1) / 2;

  for (size_t i = 0; i < n; i += CHUNK) {
    uint16_t halves[2][CHUNK];
    size_t m = chunk_at (i, n);

    for (size_t h = 0; h < 2; h++) {
      uint16_t *const *lines = h ? in->odd : in->even;

      RUN (LUMA, m, { halves[h] }, { lines[0] + i, lines[1] + i, lines[2] + i },
          { by->offset, by->weights[0], by->weights[1], by->weights[2] });
    }
    join_gray8 (dst + 2 * i, &(GstRawChannels){ { halves[0] }, { halves[1] } },
        i + m < n ? 2 * m : width - 2 * i);
  }
}

static void
find_chroma (uint16_t *to, uint16_t x[3][CHUNK], const GstRawComponent *by,
    size_t own, size_t n)
{
  RUN (CHROMA, n, { to }, { x[own], x[1], x[2 - own] },
      { by->offset, by->weights[own], by->weights[1], by->weights[2 - own] });
}

static void
chroma (uint16_t *cb, uint16_t *cr, const GstRawChroma *in, size_t n)
{
  const GstRawChannels *top = in->rows[0], *bottom = in->rows[1];

  for (size_t i = 0; i < n; i += CHUNK) {
    uint16_t x[3][CHUNK];
    size_t m = chunk_at (i, n);

    for (size_t c = 0; c < 3; c++) {
      const uint16_t *above = top->odd[c] + i, *below = bottom->odd[c] + i;

      RUN (MEAN4, m, { x[c] },
          { above, below, above - in->is_cosited, below - in->is_cosited });
      RUN (MEAN4, m, { x[c] },
          { x[c], x[c], top->even[c] + i, bottom->even[c] + i });
    }
    find_chroma (cb + i, x, &in->cb, 2, m);
    find_chroma (cr + i, x, &in->cr, 0, m);
  }
}

static void
narrow (uint8_t *dst, const uint16_t *src, size_t width)
{
  RUN (NARROW, width, { dst }, { src });
}

void
gst_raw_develop_kernels_init_orc (GstRawDevelopKernels *kernels)
{
  for (size_t i = 0; i < N_PROGRAMS; i++) {
    if (!gst_raw_orc_load (names[i], &programs[i]))
      return;
  }
  kernels->split[0] = split8;
  kernels->split[1] = split16;
  kernels->demosaic[GST_RAW_DEMOSAIC_BILINEAR] = demosaic_bilinear;
  kernels->demosaic[GST_RAW_DEMOSAIC_GRADIENT] = demosaic_gradient;
  kernels->square = square;
  kernels->transform = transform;
  kernels->mix = mix;
  kernels->subtract_infrared = subtract_infrared;
  kernels->join[GST_RAW_LAYOUT_C8] = join_gray8;
  kernels->join[GST_RAW_LAYOUT_C16] = join_gray16;
  kernels->join[GST_RAW_LAYOUT_CCCX8] = join_alpha_last;
  kernels->join[GST_RAW_LAYOUT_XCCC8] = join_alpha_first;
  kernels->luma = luma;
  kernels->chroma = chroma;
  kernels->narrow = narrow;
}

#endif
