/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "naneye.h"

#include <string.h>

static inline unsigned
put_word (uint16_t *dst, unsigned word)
{
  *dst = word >> 1 & 0x3ff;
  return (word & 0x801) != 0x800;
}

unsigned
gst_raw_unpack_seim_c (
    uint16_t *dst, const uint8_t *src, unsigned bit, size_t n_words)
{
  unsigned n_bad = 0;
  size_t i = 0;

  /* Four words at a time, while the 8 bytes lie within the input. */
  for (; i + 6 <= n_words; i += 4, src += 6) {
    uint64_t bits;

    memcpy (&bits, src, sizeof (bits));
    bits = __builtin_bswap64 (bits) << bit;
    n_bad += put_word (dst + i, bits >> 52) +
        put_word (dst + i + 1, bits >> 40) +
        put_word (dst + i + 2, bits >> 28) + put_word (dst + i + 3, bits >> 16);
  }
  for (; i < n_words; i++, bit += 12) {
    const uint8_t *bytes = src + bit / 8;
    unsigned bits = bytes[0] << 16 | bytes[1] << 8;

    if (bit % 8 > 4)
      bits |= bytes[2];
    n_bad += put_word (dst + i, bits >> (12 - bit % 8));
  }
  return n_bad;
}

void
gst_raw_naneye_kernels_init (GstRawNaneyeKernels *kernels, GstRawCpuFlags flags)
{
  kernels->unpack_seim = gst_raw_unpack_seim_c;
#ifdef GST_RAW_ARCH_X86
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2))
    kernels->unpack_seim = gst_raw_unpack_seim_avx2;
#endif
#ifdef GST_RAW_ARCH_NEON
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON))
    kernels->unpack_seim = gst_raw_unpack_seim_neon;
#endif
}
