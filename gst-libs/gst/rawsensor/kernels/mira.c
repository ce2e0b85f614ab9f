/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* There is no ORC level: ORC has neither shuffles nor a carry-less multiply. */

#include "config.h"

#include "mira_private.h"

#include <pthread.h>
#include <string.h>

#define CRC_POLYNOMIAL 0x8408

/* [n][byte] is the CRC of the byte followed by n zeros. */
static uint16_t crc_table[8][256];
static uint8_t reversed[256];

static void
init_tables (void)
{
  for (unsigned byte = 0; byte < 256; byte++) {
    unsigned crc = byte;

    for (unsigned bit = 0; bit < 64; bit++) {
      crc = crc >> 1 ^ (crc & 1) * CRC_POLYNOMIAL;
      crc_table[bit / 8][byte] = crc;
    }
    reversed[byte] = reversed[byte >> 1] >> 1 | (byte & 1) << 7;
  }
}

uint16_t
gst_raw_mira_crc_c (uint16_t crc, const uint8_t *data, size_t size)
{
  size_t i = 0;

  for (; i + 8 <= size; i += 8) {
    uint64_t block;

    memcpy (&block, data + i, sizeof (block));
    block ^= crc;
    crc = 0;
#pragma GCC unroll 8
    for (unsigned n = 0; n < 8; n++)
      crc ^= crc_table[n][(uint8_t) (block >> (56 - 8 * n))];
  }
  for (; i < size; i++)
    crc = crc >> 8 ^ crc_table[0][(uint8_t) crc ^ data[i]];
  return crc;
}

static inline uint16_t
to_sample (unsigned word, GstRawLvdsWords words)
{
  word &= (1u << words.depth) - 1;
  if (words.lsb_first)
    word = (reversed[word & 0xFF] << 8 | reversed[word >> 8]) >>
        (16 - words.depth);
  return word << words.shift;
}

void
gst_raw_mira_extract_words_c (uint16_t *out, const uint8_t *in, size_t n,
    const GstRawLvdsWords *words)
{
  const GstRawLvdsWords w = *words;
  size_t i = 0;

  /* Four words at a time, while the 8 bytes loaded all hold words. */
  for (; i + 8 <= n; i += 4, in += w.depth / 2) {
    uint64_t bits;

    memcpy (&bits, in, sizeof (bits));
    bits = __builtin_bswap64 (bits) << w.first_bit;
#pragma GCC unroll 4
    for (unsigned k = 0; k < 4; k++)
      out[i + k] = to_sample (bits >> (64 - (k + 1) * w.depth), w);
  }
  for (unsigned bit = w.first_bit; i < n; i++, bit += w.depth) {
    unsigned end = bit + w.depth, bits = 0;

    for (unsigned byte = bit / 8; byte * 8 < end; byte++)
      bits = bits << 8 | in[byte];
    out[i] = to_sample (bits >> (-end % 8), w);
  }
}

void
gst_raw_mira_extract_bytes_c (uint8_t *out, const uint8_t *in, size_t n,
    const GstRawLvdsWords *words)
{
  const GstRawLvdsWords w = *words;

  for (size_t i = 0; i < n; i++) {
    uint8_t byte = in[i];

    if (w.first_bit > 0)
      byte = byte << w.first_bit | in[i + 1] >> (8 - w.first_bit);
    out[i] = w.lsb_first ? reversed[byte] : byte;
  }
}

void
gst_raw_mira_kernels_init (GstRawMiraKernels *table, GstRawCpuFlags flags)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;

  pthread_once (&once, init_tables);
  table->crc = gst_raw_mira_crc_c;
  table->extract_words = gst_raw_mira_extract_words_c;
  table->extract_bytes = gst_raw_mira_extract_bytes_c;
#ifdef GST_RAW_ARCH_X86
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_AVX2))
    gst_raw_mira_kernels_init_avx2 (table);
#endif
#ifdef GST_RAW_ARCH_NEON
  if (flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_NEON))
    gst_raw_mira_kernels_init_neon (table);
#endif
}
