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
#define half(x) _mm256_srli_epi16 (x, 1)
#define load(from) _mm256_loadu_si256 ((const __m256i *) (from))
#define store(to, x) _mm256_storeu_si256 ((__m256i *) (to), x)

/* The same 16 bytes in both lanes, as a byte shuffle needs them. */
#define TABLE(...) _mm256_setr_epi8 (__VA_ARGS__, __VA_ARGS__)

typedef __m256i Words;

typedef struct {
  Words black, whole, fraction;
} Scale;

/* 16 words to look up, as their low and their high bytes. */
typedef struct {
  __m256i low, high;
} WordTable;

static ALWAYS_INLINE TARGET Words
squared (Words x)
{
  return add (multiply (x, x), _mm256_srli_epi16 (x, 15));
}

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

static ALWAYS_INLINE TARGET __m256i
load_lanes (const uint8_t *low, const uint8_t *high)
{
  return _mm256_inserti128_si256 (
      _mm256_castsi128_si256 (_mm_loadu_si128 ((const __m128i *) low)),
      _mm_loadu_si128 ((const __m128i *) high), 1);
}

static ALWAYS_INLINE TARGET void
split (uint16_t *even, uint16_t *odd, const void *src, size_t sample_bytes,
    const GstRawScale *scales, size_t width)
{
  const __m256i evens_first =
      TABLE (0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
  const Scale of_even = prepare (&scales[0]), of_odd = prepare (&scales[1]);
  size_t x = 0;

  for (; x + 2 * LANES <= width; x += 2 * LANES) {
    const uint8_t *from = (const uint8_t *) src + x * sample_bytes;
    Words evens, odds;

    if (sample_bytes == 1) {
      evens = load (from) & _mm256_set1_epi16 (0xFF);
      odds = _mm256_srli_epi16 (load (from), 8);
    } else {
      Words a = _mm256_shuffle_epi8 (load_lanes (from, from + 32), evens_first);
      Words b =
          _mm256_shuffle_epi8 (load_lanes (from + 16, from + 48), evens_first);

      evens = _mm256_unpacklo_epi64 (a, b);
      odds = _mm256_unpackhi_epi64 (a, b);
    }
    store (even + x / 2, scale (evens, of_even));
    store (odd + x / 2, scale (odds, of_odd));
  }
  if (x < width)
    gst_raw_develop_split_from (even, odd, src, sample_bytes, scales, x, width);
}

static ALWAYS_INLINE TARGET WordTable
word_table (const uint16_t *words)
{
  __m256i lows_first = _mm256_shuffle_epi8 (load (words),
      TABLE (0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15));

  return (WordTable){ _mm256_permute4x64_epi64 (lows_first, 0x88),
    _mm256_permute4x64_epi64 (lows_first, 0xDD) };
}

/* Undoes the order that packing two vectors into `index` gave. */
static ALWAYS_INLINE TARGET void
look_up (Words *pair, WordTable table, __m256i index)
{
  __m256i low = _mm256_shuffle_epi8 (table.low, index);
  __m256i high = _mm256_shuffle_epi8 (table.high, index);

  pair[0] = _mm256_unpacklo_epi8 (low, high);
  pair[1] = _mm256_unpackhi_epi8 (low, high);
}

#define TOP_BIT_TABLE(bit) \
  TABLE (0, (bit), (bit) + 1, (bit) + 1, (bit) + 2, (bit) + 2, (bit) + 2, \
      (bit) + 2, (bit) + 3, (bit) + 3, (bit) + 3, (bit) + 3, (bit) + 3, \
      (bit) + 3, (bit) + 3, (bit) + 3)

static ALWAYS_INLINE TARGET __m256i
top_bit_of_bytes (__m256i bytes, __m256i of_low_nibble, __m256i of_high_nibble)
{
  __m256i high = _mm256_srli_epi16 (bytes, 4) & _mm256_set1_epi8 (0x0F);

  return _mm256_max_epu8 (_mm256_shuffle_epi8 (of_low_nibble, bytes),
      _mm256_shuffle_epi8 (of_high_nibble, high));
}

/* The highest nibble that is not zero wins, so what packing and shuffling make
 * of the nibbles below it does not matter. */
static ALWAYS_INLINE TARGET __m256i
top_bit_of_words (Words a, Words b)
{
  __m256i low = _mm256_packus_epi16 (a, b);
  __m256i high =
      _mm256_packus_epi16 (_mm256_srli_epi16 (a, 8), _mm256_srli_epi16 (b, 8));

  return _mm256_max_epu8 (
      top_bit_of_bytes (low, TOP_BIT_TABLE (0), TOP_BIT_TABLE (4)),
      top_bit_of_bytes (high, TOP_BIT_TABLE (8), TOP_BIT_TABLE (12)));
}

static TARGET void
curve (
    uint16_t *dst, const uint16_t *src, const GstRawOctaves *octaves, size_t n)
{
  /* Multipliers that shift the top bit out. */
  static const uint16_t to_fraction[GST_RAW_OCTAVES] = { 0, 32768, 16384, 8192,
    4096, 2048, 1024, 512, 256, 128, 64, 32, 16, 8, 4, 2 };
  const WordTable shifts = word_table (to_fraction);
  const WordTable starts = word_table (octaves->start);
  const WordTable slopes = word_table (octaves->slope);
  const WordTable bends = word_table (octaves->bend);

  for (size_t i = 0; i < n; i += 2 * LANES) {
    Words x[2] = { load (src + i), load (src + i + LANES) };
    __m256i octave = top_bit_of_words (x[0], x[1]);
    Words shift[2], start[2], slope[2], bend[2];

    look_up (shift, shifts, octave);
    look_up (bend, bends, octave);
    look_up (slope, slopes, octave);
    look_up (start, starts, octave);
#pragma GCC unroll 2
    for (size_t k = 0; k < 2; k++) {
      Words t = _mm256_mullo_epi16 (x[k], shift[k]);

      store (dst + i + k * LANES,
          add (start[k], multiply (t, sub (slope[k], multiply (t, bend[k])))));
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

        low[v] = _mm256_add_epi32 (
            low[v], _mm256_madd_epi16 (_mm256_unpacklo_epi16 (a, b), pair));
        high[v] = _mm256_add_epi32 (
            high[v], _mm256_madd_epi16 (_mm256_unpackhi_epi16 (a, b), pair));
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
    store (
        to + k * 16, _mm256_permute2x128_si256 (parts[k], parts[k + 1], 0x20));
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
join_color8 (
    uint8_t *to, const GstRawChannels *in, GstRawLayout layout, size_t x)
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
