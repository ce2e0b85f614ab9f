/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "naneye.h"

#ifdef GST_RAW_ARCH_X86

#include <immintrin.h>
#include <string.h>

/* Each lane gets the two bytes in which its word begins and the byte after
 * them. Multiplying shifts every lane by its own amount. */
GST_RAW_TARGET_AVX2 unsigned
gst_raw_unpack_seim_avx2 (uint16_t *dst, const uint8_t *src, unsigned bit,
    size_t n_words)
{
  const unsigned odd_byte = (bit + 12) / 8, odd_bit = (bit + 12) % 8;
  const __m256i first_byte =
      _mm256_add_epi16 (_mm256_broadcastsi128_si256 (
                            _mm_setr_epi16 (0, 0, 3, 3, 6, 6, 9, 9)),
          _mm256_set1_epi32 (odd_byte << 16));
  const __m256i pick_two = _mm256_add_epi16 (_mm256_mullo_epi16 (first_byte,
                                                 _mm256_set1_epi16 (0x101)),
      _mm256_set1_epi16 (1));
  const __m256i pick_third =
      _mm256_add_epi16 (_mm256_slli_epi16 (first_byte, 8),
          _mm256_set1_epi16 (0x280));
  const __m256i scale = _mm256_set1_epi32 (1 << bit | 1 << (odd_bit + 16));
  const __m256i framing = _mm256_set1_epi16 ((short) 0x8010);
  const __m256i start = _mm256_set1_epi16 ((short) 0x8000);
  unsigned n_good_bytes = 0;
  size_t i = 0;

  /* A step uses 24 bytes and loads 28. */
  for (; i + 19 <= n_words; i += 16, src += 24) {
    __m256i bytes =
        _mm256_inserti128_si256 (_mm256_castsi128_si256 (
                                     _mm_loadu_si128 ((const __m128i *) src)),
            _mm_loadu_si128 ((const __m128i *) (src + 12)), 1);
    __m256i words = _mm256_or_si256 (
        _mm256_mullo_epi16 (_mm256_shuffle_epi8 (bytes, pick_two), scale),
        _mm256_mulhi_epu16 (_mm256_shuffle_epi8 (bytes, pick_third), scale));

    n_good_bytes += _mm_popcnt_u32 (_mm256_movemask_epi8 (
        _mm256_cmpeq_epi16 (_mm256_and_si256 (words, framing), start)));
    _mm256_storeu_si256 ((__m256i *) (dst + i),
        _mm256_srli_epi16 (_mm256_slli_epi16 (words, 1), 6));
  }
  _mm256_zeroupper ();
  return i - n_good_bytes / 2 +
      gst_raw_unpack_seim_c (dst + i, src, bit, n_words - i);
}

GST_RAW_TARGET_AVX2 size_t
gst_raw_find_edges_avx2 (uint32_t *edges, const uint8_t *src, size_t n_groups,
    bool previous, uint32_t first)
{
  const __m256i *positions = (const __m256i *) gst_raw_bit_table ()->positions;
  __m256i numbers = _mm256_set1_epi32 (first);
  uint64_t before = previous;
  uint32_t *end = edges;

  for (size_t i = 0; i < n_groups; i++) {
    uint64_t samples, changes;

    memcpy (&samples, src + 8 * i, sizeof (samples));
    samples = __builtin_bswap64 (samples);
    changes = __builtin_bswap64 (samples ^ (samples >> 1 | before << 63));
    before = samples;
#pragma GCC unroll 8
    for (unsigned k = 0; k < 8; k++, changes >>= 8) {
      _mm256_storeu_si256 ((__m256i *) end,
          _mm256_add_epi32 (numbers, positions[changes & 0xff]));
      end += _mm_popcnt_u64 (changes & 0xff);
      numbers = _mm256_add_epi32 (numbers, _mm256_set1_epi32 (8));
    }
  }
  return end - edges;
}

#endif
