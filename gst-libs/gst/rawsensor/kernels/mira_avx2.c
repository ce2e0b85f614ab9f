/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "mira_private.h"

#ifdef GST_RAW_ARCH_X86

#include <immintrin.h>

GST_RAW_TARGET_AVX2 static inline __m128i
load (const void *data)
{
  return _mm_loadu_si128 (data);
}

/* Carries `block` forward and adds the block that it lands on. */
GST_RAW_TARGET_AVX2 static inline __m128i
fold (__m128i block, __m128i multipliers, __m128i next)
{
  return _mm_clmulepi64_si128 (block, multipliers, 0x00) ^
      _mm_clmulepi64_si128 (block, multipliers, 0x11) ^ next;
}

GST_RAW_TARGET_AVX2 static uint16_t
crc_avx2 (uint16_t crc, const uint8_t *data, size_t size)
{
  static const uint64_t over_16[] = { GST_RAW_CRC_FOLD_16 };
  static const uint64_t over_64[] = { GST_RAW_CRC_FOLD_64 };
  const __m128i near = load (over_16), far = load (over_64);
  __m128i a, b, c, d;
  size_t i;

  if (size < 64)
    return gst_raw_mira_crc_c (crc, data, size);

  a = load (data) ^ _mm_cvtsi32_si128 (crc);
  b = load (data + 16);
  c = load (data + 32);
  d = load (data + 48);
  for (i = 64; i + 64 <= size; i += 64) {
    a = fold (a, far, load (data + i));
    b = fold (b, far, load (data + i + 16));
    c = fold (c, far, load (data + i + 32));
    d = fold (d, far, load (data + i + 48));
  }
  a = fold (fold (fold (a, near, b), near, c), near, d);
  for (; i + 16 <= size; i += 16)
    a = fold (a, near, load (data + i));

  crc = gst_raw_mira_crc_c (0, (const uint8_t *) &a, sizeof (a));
  return gst_raw_mira_crc_c (crc, data + i, size - i);
}

GST_RAW_TARGET_AVX2 static inline __m256i
load_twice (const void *data)
{
  return _mm256_broadcastsi128_si256 (load (data));
}

GST_RAW_TARGET_AVX2 static inline __m256i
reverse_each_byte (__m256i bytes)
{
  static const uint8_t nibbles[16] = { 0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13,
    3, 11, 7, 15 };
  const __m256i table = load_twice (nibbles), low = _mm256_set1_epi8 (0x0F);

  return _mm256_shuffle_epi8 (_mm256_slli_epi16 (table, 4), bytes & low) |
      _mm256_shuffle_epi8 (table, _mm256_srli_epi16 (bytes, 4) & low);
}

GST_RAW_TARGET_AVX2 static void
extract_words_avx2 (uint16_t *out, const uint8_t *in, size_t n,
    const GstRawLvdsWords *words)
{
  const GstRawLvdsWords w = *words;
  const GstRawLvdsShuffle shuffle = gst_raw_lvds_shuffle (words);
  const __m256i head = load_twice (shuffle.head);
  const __m256i tail = load_twice (shuffle.tail);
  /* A multiplication stands in for the missing 16-bit variable shift. */
  const __m256i power =
      _mm256_shuffle_epi8 (_mm256_set1_epi64x ((long long) 0x8040201008040201),
          load_twice (shuffle.skipped) | _mm256_set1_epi16 (INT16_MIN));
  const __m256i mask = _mm256_set1_epi16 (((1 << w.depth) - 1) << w.shift);
  const __m128i up = _mm_cvtsi32_si128 (w.shift);
  const __m128i down = _mm_cvtsi32_si128 (16 - w.depth - w.shift);

  /* The second load reaches as far as 24 words of 8 bits. */
  for (; n >= 24; n -= 16, in += 2 * w.depth, out += 16) {
    __m256i bytes = _mm256_set_m128i (load (in + w.depth), load (in));
    __m256i high = _mm256_shuffle_epi8 (bytes, head);
    __m256i low = _mm256_shuffle_epi8 (bytes, tail);
    __m256i bits = _mm256_mullo_epi16 (high, power) |
        _mm256_srli_epi16 (_mm256_mullo_epi16 (low, power), 8);

    if (w.lsb_first) {
      bits = _mm256_slli_epi16 (bits, 8) | _mm256_srli_epi16 (bits, 8);
      bits = _mm256_sll_epi16 (reverse_each_byte (bits), up);
    } else {
      bits = _mm256_srl_epi16 (bits, down);
    }
    _mm256_storeu_si256 ((__m256i *) out, bits & mask);
  }
  gst_raw_mira_extract_words_c (out, in, n, words);
}

GST_RAW_TARGET_AVX2 static void
extract_bytes_avx2 (uint8_t *out, const uint8_t *in, size_t n,
    const GstRawLvdsWords *words)
{
  const GstRawLvdsWords w = *words;
  const __m128i up = _mm_cvtsi32_si128 (w.first_bit);
  const __m128i down = _mm_cvtsi32_si128 (8 - w.first_bit);
  const __m256i own = _mm256_set1_epi8 ((char) (0xFF << w.first_bit));
  const size_t next = w.first_bit > 0;

  for (; n >= 32; n -= 32, in += 32, out += 32) {
    __m256i high = _mm256_loadu_si256 ((const __m256i *) in);
    __m256i low = _mm256_loadu_si256 ((const __m256i *) (in + next));
    __m256i bytes = (_mm256_sll_epi16 (high, up) & own) |
        (_mm256_srl_epi16 (low, down) & ~own);

    _mm256_storeu_si256 ((__m256i *) out,
        w.lsb_first ? reverse_each_byte (bytes) : bytes);
  }
  gst_raw_mira_extract_bytes_c (out, in, n, words);
}

void
gst_raw_mira_kernels_init_avx2 (GstRawMiraKernels *table)
{
  table->crc = crc_avx2;
  table->extract_words = extract_words_avx2;
  table->extract_bytes = extract_bytes_avx2;
}

#endif
