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

/* The half rows around a half row of a Bayer mosaic. Pixel i lies between
 * beside[][i] and beside[][i + 1], and column[2][-1] and [n] are read too. */
typedef struct {
  const uint16_t *column[5]; /* from two rows up to two rows down */
  const uint16_t *beside[3]; /* from one row up to one row down */

  /* Any addresses. Only `split` and `join` touch a frame and would wait for it,
   * so demosaicing prefetches 2 and 4 bytes a pixel from here on. */
  uintptr_t next_input, next_output;
} GstRawNeighbours;

typedef struct {
  GstRawScale share[3]; /* of the infrared, in each colour */
  GstRawScale balance[3];
  GstRawScale glare; /* of the brightest colour: the floor of all three */
} GstRawInfrared;

/* Up to three channels of a row, in the order that they take in memory. */
typedef struct {
  const uint16_t *even[3];
  const uint16_t *odd[3];
} GstRawChannels;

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

/* `scales` has one entry for the even and one for the odd columns. */
typedef void (*GstRawSplitFunc) (uint16_t *even, uint16_t *odd, const void *src,
    const GstRawScale *scales, size_t width);
typedef void (*GstRawDemosaicFunc) (uint16_t *first, uint16_t *second,
    const GstRawNeighbours *in, size_t n);
typedef void (
    *GstRawJoinFunc) (void *dst, const GstRawChannels *in, size_t width);

typedef struct {
  GstRawSplitFunc split8;
  GstRawSplitFunc split16;

  /* At red or blue pixels: green, and the opposite colour. */
  GstRawDemosaicFunc at_color[GST_RAW_N_DEMOSAICS];
  /* At green pixels: the colour of their row, and that of their column. */
  GstRawDemosaicFunc at_green[GST_RAW_N_DEMOSAICS];

  /* These two may work in place. */
  void (*curve) (uint16_t *dst, const uint16_t *src,
      const GstRawParabolas *curve, size_t n);
  void (*square) (uint16_t *dst, const uint16_t *src, size_t n);

  /* The weighted sum of rows, rounded and clipped. */
  void (*mix) (uint16_t *dst, const uint16_t *const *rows,
      const int16_t *weights, size_t n_rows, size_t n);

  void (*subtract_infrared) (uint16_t *const *rgb, const uint16_t *infrared,
      const GstRawInfrared *params, size_t n);

  GstRawJoinFunc join[GST_RAW_N_LAYOUTS];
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
