/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "develop_private.h"

#define TARGET
#define LANES 1

typedef uint16_t Words;
typedef GstRawScale Scale;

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
multiply (Words a, Words b)
{
  return (uint32_t) a * b >> 16;
}

static inline Words
repeat (uint16_t x)
{
  return x;
}

static inline Scale
prepare (const GstRawScale *by)
{
  return *by;
}

static inline Words
scale (Words x, Scale by)
{
  uint64_t product = (uint64_t) sub (x, by.black) * by.gain >> 16;

  return product < UINT16_MAX ? product : UINT16_MAX;
}

static ALWAYS_INLINE Words
sample_at (const void *src, size_t sample_bytes, size_t x)
{
  return sample_bytes == 1 ? ((const uint8_t *) src)[x]
                           : ((const uint16_t *) src)[x];
}

static ALWAYS_INLINE void
split (uint16_t *even, uint16_t *odd, const void *src, size_t sample_bytes,
    const GstRawScale *scales, size_t width)
{
  const Scale of_even = scales[0], of_odd = scales[1];

  for (size_t x = 0; x < width; x += 2)
    even[x / 2] = scale (sample_at (src, sample_bytes, x), of_even);
  for (size_t x = 1; x < width; x += 2)
    odd[x / 2] = scale (sample_at (src, sample_bytes, x), of_odd);
}

static ALWAYS_INLINE void
join (void *dst, const GstRawChannels *in, GstRawLayout layout, size_t width)
{
  const size_t channels = gst_raw_layout_channels (layout);
  const size_t first = gst_raw_layout_alpha_is_first (layout) ? 1 : 0;

  for (size_t x = 0; x < width; x++) {
    const uint16_t *const *rows = x % 2 ? in->odd : in->even;

#pragma GCC unroll 4
    for (size_t c = 0; c < channels; c++) {
      Words value = c < 3 ? rows[c][x / 2] : UINT16_MAX;
      size_t at = x * channels + (c + first) % 4;

      if (gst_raw_layout_sample_bytes (layout) == 1)
        ((uint8_t *) dst)[at] = value >> 8;
      else
        ((uint16_t *) dst)[at] = value;
    }
  }
}

static void
curve (uint16_t *dst, const uint16_t *src, const GstRawParabolas *pieces,
    size_t n)
{
  static const unsigned ends[] = GST_RAW_PIECE_ENDS;

  for (size_t i = 0; i < n; i++) {
    size_t k = 0;
    Words t;

    while (k + 1 < GST_RAW_N_PIECES && src[i] >= ends[k] * 256)
      k++;
    t = (uint32_t) src[i] * pieces->stretch[k];
    dst[i] = add (pieces->start[k],
        multiply (t, sub (pieces->slope[k], multiply (t, pieces->bend[k]))));
  }
}

static void
mix (uint16_t *dst, const uint16_t *const *rows, const int16_t *weights,
    size_t n_rows, size_t n)
{
  for (size_t i = 0; i < n; i++) {
    int32_t sum = GST_RAW_MIX_ONE / 2;

    for (size_t k = 0; k < n_rows; k++)
      sum += weights[k] * rows[k][i];
    sum = sum > 0 ? sum >> GST_RAW_MIX_BITS : 0;
    dst[i] = sum < UINT16_MAX ? sum : UINT16_MAX;
  }
}

#include "develop_template.h"

void
gst_raw_develop_split_from (uint16_t *even, uint16_t *odd, const void *src,
    size_t sample_bytes, const GstRawScale *scales, size_t x, size_t width)
{
  (sample_bytes == 1 ? split8 : split16) (even + x / 2, odd + x / 2,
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
#endif
#ifdef GST_RAW_ARCH_NEON
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON))
    gst_raw_develop_kernels_init_neon (kernels);
#endif
}
