/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "develop_private.h"

#ifdef GST_RAW_ARCH_X86

#include <immintrin.h>

#define TARGET GST_RAW_TARGET_AVX2
#define LANES ((size_t) 16)

#define add _mm256_adds_epu16
#define sub _mm256_subs_epu16
#define mean _mm256_avg_epu16
#define larger _mm256_max_epu16
#define multiply _mm256_mulhi_epu16
#define repeat(x) _mm256_set1_epi16 ((int16_t) (x))
#define half(x) _mm256_srli_epi16 (x, 1)
#define load(from) _mm256_loadu_si256 ((const __m256i *) (from))
#define store(to, x) _mm256_storeu_si256 ((__m256i *) (to), x)

/* The same 16 bytes in both lanes, as a byte shuffle needs them. */
#define TABLE(...) _mm256_setr_epi8 (__VA_ARGS__, __VA_ARGS__)

typedef __m256i Words;

typedef struct {
  Words black, whole, fraction;
} Scale;

static ALWAYS_INLINE TARGET Scale
prepare (const GstRawScale *by)
{
  return (Scale){ _mm256_set1_epi16 (by->black),
    _mm256_set1_epi16 (by->gain >> 16), _mm256_set1_epi16 (by->gain) };
}

static ALWAYS_INLINE TARGET Words
scale (Words x, Scale by)
{
  Words signal = sub (x, by.black);
  Words overflow =
      _mm256_cmpgt_epi16 (multiply (signal, by.whole), _mm256_setzero_si256 ());

  return overflow |
      add (_mm256_mullo_epi16 (signal, by.whole),
          multiply (signal, by.fraction));
}

/* The least signal that `by` takes to white, if its whole part times that fits
 * a word, as it nearly always does. Else 0. */
static inline uint16_t
find_limit (const GstRawScale *by)
{
  uint32_t white = UINT16_MAX * GST_RAW_GAIN_ONE, limit;

  if (by->gain < GST_RAW_GAIN_ONE)
    return 0;
  limit = (white - 1) / by->gain + 1;
  return limit * (by->gain >> 16) <= UINT16_MAX ? limit : 0;
}

/* A limit clips in fewer instructions than the search for an overflow. */
static ALWAYS_INLINE TARGET Words
scale_to_limit (Words x, Scale by, uint16_t limit)
{
  Words signal = _mm256_min_epu16 (sub (x, by.black), repeat (limit));

  return add (_mm256_mullo_epi16 (signal, by.whole),
      multiply (signal, by.fraction));
}

static ALWAYS_INLINE TARGET __m256i
load_lanes (const uint8_t *low, const uint8_t *high)
{
  return _mm256_inserti128_si256 (_mm256_castsi128_si256 (
                                      _mm_loadu_si128 ((const __m128i *) low)),
      _mm_loadu_si128 ((const __m128i *) high), 1);
}

/* The even and the odd ones of 32 samples. */
static ALWAYS_INLINE TARGET void
load_halves (Words *halves, const void *src, size_t sample_bytes, size_t x)
{
  const __m256i evens_first =
      TABLE (0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
  const uint8_t *from = (const uint8_t *) src + x * sample_bytes;
  Words a, b;

  if (sample_bytes == 1) {
    halves[0] = load (from) & repeat (0xFF);
    halves[1] = _mm256_srli_epi16 (load (from), 8);
    return;
  }
  a = _mm256_shuffle_epi8 (load_lanes (from, from + 32), evens_first);
  b = _mm256_shuffle_epi8 (load_lanes (from + 16, from + 48), evens_first);
  halves[0] = _mm256_unpacklo_epi64 (a, b);
  halves[1] = _mm256_unpackhi_epi64 (a, b);
}

static ALWAYS_INLINE TARGET void
split (uint16_t *even, uint16_t *odd, const void *src, size_t sample_bytes,
    const GstRawScale *scales, size_t width)
{
  const Scale by[2] = { prepare (&scales[0]), prepare (&scales[1]) };
  const uint16_t limits[2] = { find_limit (&scales[0]),
    find_limit (&scales[1]) };
  Words halves[2];
  size_t x = 0;

  for (; limits[0] && limits[1] && x + 2 * LANES <= width; x += 2 * LANES) {
    load_halves (halves, src, sample_bytes, x);
    store (even + x / 2, scale_to_limit (halves[0], by[0], limits[0]));
    store (odd + x / 2, scale_to_limit (halves[1], by[1], limits[1]));
  }
  for (; x + 2 * LANES <= width; x += 2 * LANES) {
    load_halves (halves, src, sample_bytes, x);
    store (even + x / 2, scale (halves[0], by[0]));
    store (odd + x / 2, scale (halves[1], by[1]));
  }
  if (x < width)
    gst_raw_develop_split_from (even, odd, src, sample_bytes, scales, x, width);
}

static ALWAYS_INLINE TARGET __m256i
word_table (const uint16_t *words)
{
  return _mm256_broadcastsi128_si256 (
      _mm_loadu_si128 ((const __m128i *) words));
}

/* For two vectors, as offsets of low and high bytes in a word_table(). */
static ALWAYS_INLINE TARGET void
find_pieces (__m256i *offsets, const Words *x)
{
  __m256i top = _mm256_packus_epi16 (_mm256_srli_epi16 (x[0], 8),
      _mm256_srli_epi16 (x[1], 8));
  __m256i low =
      _mm256_max_epu8 (_mm256_shuffle_epi8 (TABLE (PIECE_BY_LOW_NIBBLE), top),
          _mm256_shuffle_epi8 (TABLE (PIECE_BY_HIGH_NIBBLE),
              _mm256_srli_epi16 (top, 4) & _mm256_set1_epi8 (0x0F)));
  __m256i high = low | _mm256_set1_epi8 (1);

  offsets[0] = _mm256_unpacklo_epi8 (low, high);
  offsets[1] = _mm256_unpackhi_epi8 (low, high);
}

static TARGET void
curve (uint16_t *dst, const uint16_t *src, const GstRawParabolas *pieces,
    size_t n)
{
  const __m256i stretches = word_table (pieces->stretch);
  const __m256i starts = word_table (pieces->start);
  const __m256i slopes = word_table (pieces->slope);
  const __m256i bends = word_table (pieces->bend);

  for (size_t i = 0; i < n; i += 2 * LANES) {
    const Words x[2] = { load (src + i), load (src + i + LANES) };
    __m256i at[2];

    find_pieces (at, x);
#pragma GCC unroll 2
    for (size_t v = 0; v < 2; v++) {
      Words t =
          _mm256_mullo_epi16 (x[v], _mm256_shuffle_epi8 (stretches, at[v]));
      Words slope = sub (_mm256_shuffle_epi8 (slopes, at[v]),
          multiply (t, _mm256_shuffle_epi8 (bends, at[v])));

      store (dst + i + v * LANES,
          add (_mm256_shuffle_epi8 (starts, at[v]), multiply (t, slope)));
    }
  }
}

/* The multiplier is signed, so samples go in less 32768, two rows at a time. */
static TARGET void
mix (uint16_t *dst, const uint16_t *const *rows, const int16_t *weights,
    size_t n_rows, size_t n)
{
  const Words sign = _mm256_set1_epi16 (INT16_MIN);
  int32_t offset = GST_RAW_MIX_ONE / 2;

  for (size_t k = 0; k < n_rows; k++)
    offset += weights[k] * 32768;

  for (size_t i = 0; i < n; i += 2 * LANES) {
    const __m256i start = _mm256_set1_epi32 (offset);
    __m256i low[2] = { start, start }, high[2] = { start, start };

    for (size_t k = 0; k < n_rows; k += 2) {
      bool is_pair = k + 1 < n_rows;
      __m256i pair = is_pair
          ? _mm256_broadcastd_epi32 (_mm_loadu_si32 (weights + k))
          : _mm256_set1_epi32 ((uint16_t) weights[k]);

#pragma GCC unroll 2
      for (size_t v = 0; v < 2; v++) {
        Words a = load (rows[k] + i + v * LANES) ^ sign;
        Words b = load (rows[k + is_pair] + i + v * LANES) ^ sign;

        low[v] = _mm256_add_epi32 (low[v],
            _mm256_madd_epi16 (_mm256_unpacklo_epi16 (a, b), pair));
        high[v] = _mm256_add_epi32 (high[v],
            _mm256_madd_epi16 (_mm256_unpackhi_epi16 (a, b), pair));
      }
    }
#pragma GCC unroll 2
    for (size_t v = 0; v < 2; v++)
      store (dst + i + v * LANES,
          _mm256_packus_epi32 (_mm256_srai_epi32 (low[v], GST_RAW_MIX_BITS),
              _mm256_srai_epi32 (high[v], GST_RAW_MIX_BITS)));
  }
}

/* 32 pixels of a channel, from column x. */
static ALWAYS_INLINE TARGET __m256i
channel_bytes (const GstRawChannels *in, size_t c, size_t x)
{
  return _mm256_blendv_epi8 (load (in->odd[c] + x / 2),
      _mm256_srli_epi16 (load (in->even[c] + x / 2), 8),
      _mm256_set1_epi16 (0xFF));
}

/* Unpacking works within lanes, so the low lanes of `parts` hold the first
 * half of the output and the high lanes the second. */
static ALWAYS_INLINE TARGET void
store_by_lanes (uint8_t *to, const __m256i *parts, size_t n_parts)
{
#pragma GCC unroll 4
  for (size_t k = 0; k < n_parts; k += 2)
    store (to + k * 16,
        _mm256_permute2x128_si256 (parts[k], parts[k + 1], 0x20));
#pragma GCC unroll 4
  for (size_t k = 0; k < n_parts; k += 2)
    store (to + (n_parts + k) * 16,
        _mm256_permute2x128_si256 (parts[k], parts[k + 1], 0x31));
}

/* Interleaves four vectors of elements of `bits`, which pair up to `wide`. */
#define INTERLEAVE(parts, in, bits, wide) \
  do { \
    __m256i low01 = _mm256_unpacklo_epi##bits ((in)[0], (in)[1]); \
    __m256i low23 = _mm256_unpacklo_epi##bits ((in)[2], (in)[3]); \
    __m256i high01 = _mm256_unpackhi_epi##bits ((in)[0], (in)[1]); \
    __m256i high23 = _mm256_unpackhi_epi##bits ((in)[2], (in)[3]); \
\
    (parts)[0] = _mm256_unpacklo_epi##wide (low01, low23); \
    (parts)[1] = _mm256_unpackhi_epi##wide (low01, low23); \
    (parts)[2] = _mm256_unpacklo_epi##wide (high01, high23); \
    (parts)[3] = _mm256_unpackhi_epi##wide (high01, high23); \
  } while (0)

/* Drops every fourth byte of `parts`. */
static ALWAYS_INLINE TARGET void
store_without_alpha (uint8_t *to, const __m256i *parts)
{
  const __m256i squeeze =
      TABLE (0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1);
  __m256i a = _mm256_shuffle_epi8 (parts[0], squeeze);
  __m256i b = _mm256_shuffle_epi8 (parts[1], squeeze);
  __m256i c = _mm256_shuffle_epi8 (parts[2], squeeze);
  __m256i d = _mm256_shuffle_epi8 (parts[3], squeeze);
  __m256i first = a | _mm256_slli_si256 (b, 12);
  __m256i second = _mm256_srli_si256 (b, 4) | _mm256_slli_si256 (c, 8);
  __m256i third = _mm256_srli_si256 (c, 8) | _mm256_slli_si256 (d, 4);

  store (to, _mm256_permute2x128_si256 (first, second, 0x20));
  store (to + 32, _mm256_permute2x128_si256 (third, first, 0x30));
  store (to + 64, _mm256_permute2x128_si256 (second, third, 0x31));
}

static ALWAYS_INLINE TARGET void
join_color8 (uint8_t *to, const GstRawChannels *in, GstRawLayout layout,
    size_t x)
{
  const size_t first = gst_raw_layout_alpha_is_first (layout) ? 1 : 0;
  __m256i channels[4], parts[4];

#pragma GCC unroll 3
  for (size_t c = 0; c < 3; c++)
    channels[first + c] = channel_bytes (in, c, x);
  channels[(first + 3) % 4] = _mm256_set1_epi8 (-1);
  INTERLEAVE (parts, channels, 8, 16);
  if (layout == GST_RAW_LAYOUT_CCC8)
    store_without_alpha (to, parts);
  else
    store_by_lanes (to, parts, 4);
}

static ALWAYS_INLINE TARGET void
join16 (uint8_t *to, const GstRawChannels *in, GstRawLayout layout, size_t x)
{
  const size_t first = gst_raw_layout_alpha_is_first (layout) ? 1 : 0;
  const size_t n_channels = layout == GST_RAW_LAYOUT_C16 ? 1 : 3;
  __m256i low[4], high[4], parts[8];

#pragma GCC unroll 3
  for (size_t c = 0; c < n_channels; c++) {
    Words evens = load (in->even[c] + x / 2), odds = load (in->odd[c] + x / 2);

    low[first + c] = _mm256_unpacklo_epi16 (evens, odds);
    high[first + c] = _mm256_unpackhi_epi16 (evens, odds);
  }
  if (n_channels == 1) {
    store_by_lanes (to, (__m256i[]){ low[0], high[0] }, 2);
    return;
  }
  low[(first + 3) % 4] = high[(first + 3) % 4] = _mm256_set1_epi8 (-1);
  INTERLEAVE (parts, low, 16, 32);
  INTERLEAVE (parts + 4, high, 16, 32);
  store_by_lanes (to, parts, 8);
}

static ALWAYS_INLINE TARGET void
join (void *dst, const GstRawChannels *in, GstRawLayout layout, size_t width)
{
  size_t x = 0;

  for (; x + 2 * LANES <= width; x += 2 * LANES) {
    uint8_t *to = (uint8_t *) dst + x * gst_raw_layout_pixel_bytes (layout);

    if (layout == GST_RAW_LAYOUT_C8)
      store (to, channel_bytes (in, 0, x));
    else if (gst_raw_layout_sample_bytes (layout) == 1)
      join_color8 (to, in, layout, x);
    else
      join16 (to, in, layout, x);
  }
  if (x < width)
    gst_raw_develop_join_from (dst, in, layout, x, width);
}

#include "develop_template.h"

void
gst_raw_develop_kernels_init_avx2 (GstRawDevelopKernels *kernels)
{
  *kernels = level_kernels;
}

#endif
