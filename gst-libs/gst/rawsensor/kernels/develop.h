/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The stages from raw samples to a picture. Between `split` and `join`, 0 is
 * black and 65535 white, and a row is two half rows, of its even and its odd
 * columns, so that all lanes of a vector have the same colour. */

#pragma once

#include "cpu.h"

#include <stddef.h>
#include <stdint.h>

/* Every `n` below is a multiple of this. A `width` is any number. */
#define GST_RAW_DEVELOP_BLOCK 32

#define GST_RAW_GAIN_ONE (1u << 16)
#define GST_RAW_GAIN_MAX INT32_MAX

#define GST_RAW_MIX_BITS 12
#define GST_RAW_MIX_ONE (1 << GST_RAW_MIX_BITS)
/* The most that the magnitudes of the weights may add up to. */
#define GST_RAW_MIX_MAX INT16_MAX
#define GST_RAW_MIX_MAX_LINES 26

#define GST_RAW_N_PIECES 8

/* Where each piece of a curve ends, in 256ths. The first holds the straight
 * part of sRGB, and two nibbles tell the others apart. */
#define GST_RAW_PIECE_ENDS \
  { \
    1, 3, 7, 16, 32, 64, 128, 256 \
  }

/* The share of the square in `square`, in 65536ths. The rest is linear, so
 * that the inverse has a finite slope at black, as sRGB has. */
#define GST_RAW_SQUARE_SHARE 61440

/* (x - black) * gain, rounded down and clipped at both ends. */
typedef struct {
  uint16_t black;
  uint32_t gain;
} GstRawScale;

/* A concave curve as one parabola for each piece. With t = x * stretch, as a
 * fraction of 65536, it is start + t * (slope - t * bend). */
typedef struct {
  uint16_t stretch[GST_RAW_N_PIECES];
  uint16_t start[GST_RAW_N_PIECES];
  uint16_t slope[GST_RAW_N_PIECES];
  uint16_t bend[GST_RAW_N_PIECES];
} GstRawParabolas;

/* Up to three channels of a row. */
typedef struct {
  uint16_t *even[3];
  uint16_t *odd[3];
} GstRawChannels;

/* The slowest kernels leave the memory bus idle, so for each pixel they
 * prefetch two bytes of `input` and `output_bytes` of `output`. Any address
 * will do. */
typedef struct {
  uintptr_t input, output;
  size_t output_bytes;
} GstRawPrefetch;

/* A row of a Bayer mosaic, as [2], between two rows above and two below. Each
 * half row is read from [-1] to [n]. */
typedef struct {
  const uint16_t *even[5];
  const uint16_t *odd[5];
  bool green_is_even;
  bool color_is_last; /* the row's red or blue goes to channel 2, not 0 */
  GstRawPrefetch prefetch;
} GstRawBayerRows;

/* Weights as for `mix`, by output and input channel. The sums round down. */
typedef struct {
  int16_t weights[3][3];
} GstRawMatrix;

/* These scales have no black level, but for `glare`. */
typedef struct {
  GstRawScale share[3]; /* of the infrared, in each colour */
  GstRawScale balance[3];
  GstRawScale glare; /* of the brightest colour: the floor of all three */
} GstRawInfrared;

/* A component of Y'CbCr: the offset and the channels, weighted in 65536ths.
 * Luma adds all three. Cb adds channel 2 and Cr channel 0, less the others. */
typedef struct {
  uint16_t offset;
  uint16_t weights[3];
} GstRawComponent;

/* The two rows that share a row of chroma. */
typedef struct {
  const GstRawChannels *rows[2];
  bool is_cosited; /* with the even columns; then odd[][-1] is read too */
  GstRawComponent cb, cr;
} GstRawChroma;

typedef enum {
  GST_RAW_DEMOSAIC_BILINEAR,
  GST_RAW_DEMOSAIC_GRADIENT,
  GST_RAW_N_DEMOSAICS
} GstRawDemosaic;

/* C is a channel and X is opaque alpha, each of 16 bits or their top 8. */
typedef enum {
  GST_RAW_LAYOUT_C8,
  GST_RAW_LAYOUT_CCC8,
  GST_RAW_LAYOUT_CCCX8,
  GST_RAW_LAYOUT_XCCC8,
  GST_RAW_LAYOUT_C16,
  GST_RAW_LAYOUT_CCCX16,
  GST_RAW_LAYOUT_XCCC16,
  GST_RAW_N_LAYOUTS
} GstRawLayout;

/* Half rows have room for whole blocks, and a kernel may read or write all of
 * that. It touches no more of a frame than `width` pixels. */
typedef struct {
  /* By the bytes of a sample, less 1. `scales` has one entry for the even and
   * one for the odd columns, or is NULL to keep the values. */
  void (*split[2]) (uint16_t *even, uint16_t *odd, const void *src,
      const GstRawScale *scales, size_t width);

  void (*demosaic[GST_RAW_N_DEMOSAICS]) (const GstRawChannels *out,
      const GstRawBayerRows *in, size_t n);

  /* These three work in place. */
  void (*curve) (uint16_t *line, const GstRawParabolas *curve, size_t n);
  void (*square) (uint16_t *line, size_t n);
  void (*transform) (uint16_t *const *channels, const GstRawMatrix *matrix,
      size_t n);

  /* `offset` plus the weighted sum of lines, rounded and clipped. `dst` may be
   * one of them. */
  void (*mix) (uint16_t *dst, const uint16_t *const *lines,
      const int16_t *weights, size_t n_lines, int32_t offset, size_t n);

  /* From three colours and the infrared to the balanced colours, also in
   * place. */
  void (*subtract_infrared) (uint16_t *const *rgb, const uint16_t *const *rgbi,
      const GstRawInfrared *params, size_t n);

  /* The channels are in the order that they take in memory. */
  void (*join[GST_RAW_N_LAYOUTS]) (void *dst, const GstRawChannels *in,
      size_t width);

  void (*luma) (uint8_t *dst, const GstRawChannels *in,
      const GstRawComponent *luma, size_t width);
  /* `cb` and `cr` may be even lines of the rows. */
  void (*chroma) (uint16_t *cb, uint16_t *cr, const GstRawChroma *in, size_t n);
  /* The top bytes of `width` words. */
  void (*narrow) (uint8_t *dst, const uint16_t *src, size_t width);

  /* Several kernels in one loop, with the same result, so that the output is
   * written behind arithmetic. They are NULL at the levels that would gain
   * nothing. Other fused loops are slower than their parts: their chains of
   * results are too long for the processor to overlap. */

  /* demosaic, then join to GST_RAW_LAYOUT_CCCX8 */
  void (*demosaic_joined[GST_RAW_N_DEMOSAICS]) (void *dst,
      const GstRawBayerRows *in, size_t width);
  /* curve, then join to GST_RAW_LAYOUT_CCCX8 */
  void (*join_curved) (void *dst, const GstRawChannels *in,
      const GstRawParabolas *curve, const GstRawPrefetch *prefetch,
      size_t width);
} GstRawDevelopKernels;

void gst_raw_develop_kernels_init (GstRawDevelopKernels *kernels,
    GstRawCpuFlags flags);

static inline size_t
gst_raw_layout_channels (GstRawLayout layout)
{
  if (layout == GST_RAW_LAYOUT_C8 || layout == GST_RAW_LAYOUT_C16)
    return 1;
  return layout == GST_RAW_LAYOUT_CCC8 ? 3 : 4;
}

static inline size_t
gst_raw_layout_sample_bytes (GstRawLayout layout)
{
  return layout >= GST_RAW_LAYOUT_C16 ? 2 : 1;
}

static inline size_t
gst_raw_layout_pixel_bytes (GstRawLayout layout)
{
  return gst_raw_layout_channels (layout) *
      gst_raw_layout_sample_bytes (layout);
}

static inline bool
gst_raw_layout_alpha_is_first (GstRawLayout layout)
{
  return layout == GST_RAW_LAYOUT_XCCC8 || layout == GST_RAW_LAYOUT_XCCC16;
}
