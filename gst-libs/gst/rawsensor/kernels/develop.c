/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "develop_private.h"

#define TARGET
#define LANES ((size_t) 1)

typedef uint16_t Words;
typedef const GstRawParabolas *Curve;
typedef uint32_t Sums;

typedef struct {
  int16_t first, second;
} Weights;

static inline Words
load (const uint16_t *from)
{
  return *from;
}

static inline void
store (uint16_t *to, Words x)
{
  *to = x;
}

/* By a mask: compilers make a branch of a comparison, which noise defeats. */
static inline Words
sub (Words a, Words b)
{
  int32_t difference = a - b;

  return difference & ~(difference >> 31);
}

static inline Words
add (Words a, Words b)
{
  int32_t sum = a + b;

  return sum | -(sum >> 16);
}

static inline Words
larger (Words a, Words b)
{
  return sub (a, b) + b;
}

static inline Words
mean (Words a, Words b)
{
  return (a + b + 1) >> 1;
}

static inline Words
half (Words x)
{
  return x >> 1;
}

static inline Words
invert (Words x)
{
  return ~x;
}

static inline Words
multiply (Words a, Words b)
{
  return (uint32_t) a * b >> 16;
}

static inline Words
repeat (uint16_t x)
{
  return x;
}

static inline Words
multiply_whole (Words x, Words whole, Words limit)
{
  return (uint32_t) x * whole | -(x > limit);
}

static inline Curve
prepare_curve (const GstRawParabolas *pieces)
{
  return pieces;
}

static inline void
bend (Words *x, const Curve *curve)
{
  static const unsigned ends[] = GST_RAW_PIECE_ENDS;
  const GstRawParabolas *pieces = *curve;

  for (size_t v = 0; v < 2; v++) {
    size_t k = 0;
    Words t;

    while (k + 1 < GST_RAW_N_PIECES && x[v] >= ends[k] * 256)
      k++;
    t = (uint32_t) x[v] * pieces->stretch[k];
    x[v] = add (pieces->start[k],
        multiply (t, sub (pieces->slope[k], multiply (t, pieces->bend[k]))));
  }
}

static inline Weights
pair_weights (int16_t first, int16_t second)
{
  return (Weights){ first, second };
}

static inline Sums
start_sums (uint32_t start)
{
  return start;
}

static inline Sums
add_one (Sums sum, Words a, Weights by)
{
  return sum + (a - 32768) * by.first;
}

static inline Sums
add_two (Sums sum, Words a, Words b, Weights by)
{
  return add_one (sum, a, by) + (b - 32768) * by.second;
}

static inline Words
finish_sums (Sums sum)
{
  int32_t value = (int32_t) sum >> GST_RAW_MIX_BITS;

  value = value > 0 ? value : 0;
  return value < UINT16_MAX ? value : UINT16_MAX;
}

static ALWAYS_INLINE void
load_halves (Words *halves, const uint8_t *from, size_t sample_bytes)
{
  for (size_t h = 0; h < 2; h++)
    halves[h] = sample_bytes == 1 ? from[h] : ((const uint16_t *) from)[h];
}

static ALWAYS_INLINE void
store_pixels (uint8_t *to, Words pixels[3][2], GstRawLayout layout)
{
  const size_t channels = gst_raw_layout_channels (layout);
  const size_t first = gst_raw_layout_alpha_is_first (layout) ? 1 : 0;

  UNROLLED
  for (size_t k = 0; k < 2 * channels; k++) {
    size_t h = k / channels, c = k % channels;
    size_t at = h * channels + (c + first) % 4;
    Words value = c < 3 ? pixels[c][h] : UINT16_MAX;

    if (gst_raw_layout_sample_bytes (layout) == 1)
      to[at] = value >> 8;
    else
      ((uint16_t *) to)[at] = value;
  }
}

static inline void
store_top_bytes (uint8_t *to, Words x)
{
  *to = x >> 8;
}

#include "develop_template.h"

void
gst_raw_develop_split_from (uint16_t *even, uint16_t *odd, const void *src,
    size_t sample_bytes, const GstRawScale *scales, size_t x, size_t width)
{
  level_kernels.split[sample_bytes - 1](even + x / 2, odd + x / 2,
      (const uint8_t *) src + x * sample_bytes, scales, width - x);
}

void
gst_raw_develop_join_from (void *dst, const GstRawChannels *in,
    GstRawLayout layout, size_t x, size_t width)
{
  GstRawChannels rest = { 0 };

  for (size_t c = 0; c < 3 && c < gst_raw_layout_channels (layout); c++) {
    rest.even[c] = in->even[c] + x / 2;
    rest.odd[c] = in->odd[c] + x / 2;
  }
  level_kernels.join[layout]((uint8_t *) dst +
          x * gst_raw_layout_pixel_bytes (layout),
      &rest, width - x);
}

void
gst_raw_develop_kernels_init (GstRawDevelopKernels *kernels,
    GstRawCpuFlags flags)
{
  *kernels = level_kernels;
#ifdef HAVE_ORC
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_ORC))
    gst_raw_develop_kernels_init_orc (kernels);
#endif
#ifdef GST_RAW_ARCH_X86
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2))
    gst_raw_develop_kernels_init_avx2 (kernels);
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX512))
    gst_raw_develop_kernels_init_avx512 (kernels);
#endif
#ifdef GST_RAW_ARCH_NEON
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON))
    gst_raw_develop_kernels_init_neon (kernels);
#endif
}
