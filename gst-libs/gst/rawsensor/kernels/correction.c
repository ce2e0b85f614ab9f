/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "correction.h"

static void
unpack_10m (uint16_t *to, const uint8_t *from, size_t n, unsigned shift)
{
  for (size_t i = 0; i < n; i++) {
    const uint8_t *group = from + i / 4 * 5;

    to[i] = (group[i % 4] << 2 | (group[4] >> (i % 4 * 2) & 3)) << shift;
  }
}

static void
unpack_12m (uint16_t *to, const uint8_t *from, size_t n, unsigned shift)
{
  for (size_t i = 0; i < n; i++) {
    const uint8_t *group = from + i / 2 * 3;

    to[i] = (group[i % 2] << 4 | (group[2] >> (i % 2 * 4) & 15)) << shift;
  }
}

static inline void
unpack_stream (
    uint16_t *to, const uint8_t *from, size_t n, unsigned shift, unsigned depth)
{
  for (size_t i = 0; i < n; i++) {
    const uint8_t *bytes = from + i * depth / 8;
    unsigned word = bytes[0] | bytes[1] << 8;

    to[i] = (word >> (i * depth % 8) & ((1u << depth) - 1)) << shift;
  }
}

static void
unpack_10p (uint16_t *to, const uint8_t *from, size_t n, unsigned shift)
{
  unpack_stream (to, from, n, shift, 10);
}

static void
unpack_12p (uint16_t *to, const uint8_t *from, size_t n, unsigned shift)
{
  unpack_stream (to, from, n, shift, 12);
}

static void
realign (uint16_t *to, const uint16_t *from, size_t n, unsigned right,
    unsigned mask, unsigned left)
{
  for (size_t i = 0; i < n; i++)
    to[i] = (from[i] >> right & mask) << left;
}

static void
widen (uint16_t *to, const uint8_t *from, size_t n, unsigned shift)
{
  for (size_t i = 0; i < n; i++)
    to[i] = from[i] << shift;
}

void
gst_raw_correction_kernels_init (
    GstRawCorrectionKernels *kernels, GstRawCpuFlags flags)
{
  *kernels = (GstRawCorrectionKernels){
    .unpack = { unpack_10m, unpack_12m, unpack_10p, unpack_12p },
    .realign = realign,
    .widen = widen,
  };
#ifdef HAVE_ORC
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_ORC))
    gst_raw_correction_kernels_init_orc (kernels);
#endif
}
