/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "naneye.h"

#include <pthread.h>
#include <string.h>

static _Alignas(32) GstRawBitTable bit_table;

static inline unsigned
put_word (uint16_t *dst, unsigned word)
{
  *dst = word >> 1 & 0x3ff;
  return (word & 0x801) != 0x800;
}

unsigned
gst_raw_unpack_seim_c (uint16_t *dst, const uint8_t *src, unsigned bit,
    size_t n_words)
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

static void
fill_bit_table (void)
{
  for (unsigned byte = 0; byte < 256; byte++) {
    for (unsigned i = 0; i < 8; i++) {
      if (byte & 0x80 >> i)
        bit_table.positions[byte][bit_table.counts[byte]++] = i;
    }
  }
}

const GstRawBitTable *
gst_raw_bit_table (void)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;

  pthread_once (&once, fill_bit_table);
  return &bit_table;
}

/* Writing 8 entries for every byte is faster than a branch for every edge. */
static size_t
find_edges_c (uint32_t *edges, const uint8_t *src, size_t n_groups,
    bool previous, uint32_t first)
{
  const GstRawBitTable *table = gst_raw_bit_table ();
  unsigned samples = previous;
  size_t n_edges = 0;

  for (size_t i = 0; i < 8 * n_groups; i++, first += 8) {
    uint32_t positions[8];
    uint8_t changes;

    samples = samples << 8 | src[i];
    changes = samples ^ samples >> 1;
    for (unsigned k = 0; k < 8; k++)
      positions[k] = first + table->positions[changes][k];
    memcpy (edges + n_edges, positions, sizeof (positions));
    n_edges += table->counts[changes];
  }
  return n_edges;
}

void
gst_raw_naneye_kernels_init (GstRawNaneyeKernels *kernels, GstRawCpuFlags flags)
{
  kernels->unpack_seim = gst_raw_unpack_seim_c;
  kernels->find_edges = find_edges_c;
#ifdef GST_RAW_ARCH_X86
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2)) {
    kernels->unpack_seim = gst_raw_unpack_seim_avx2;
    kernels->find_edges = gst_raw_find_edges_avx2;
  }
#endif
#ifdef GST_RAW_ARCH_NEON
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON))
    kernels->unpack_seim = gst_raw_unpack_seim_neon;
#endif
}
