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
#define invert(x) (~(x))
#define load(from) _mm256_loadu_si256 ((const __m256i *) (from))
#define store(to, x) _mm256_storeu_si256 ((__m256i *) (to), x)

/* The same 16 bytes in both lanes, as a byte shuffle needs them. */
#define TABLE(...) _mm256_setr_epi8 (__VA_ARGS__, __VA_ARGS__)

typedef __m256i Words;
typedef __m256i Weights;

typedef struct {
  __m256i low, high;
} Sums;

typedef struct {
  __m256i stretch, start, slope, bend;
} Curve;

static ALWAYS_INLINE TARGET Words
multiply_whole (Words x, Words whole, Words limit)
{
  return _mm256_mullo_epi16 (x, whole) |
      _mm256_cmpgt_epi16 (multiply (x, whole), _mm256_setzero_si256 ());
}

static ALWAYS_INLINE TARGET __m256i
load_lanes (const uint8_t *low, const uint8_t *high)
{
  return _mm256_inserti128_si256 (_mm256_castsi128_si256 (
                                      _mm_loadu_si128 ((const __m128i *) low)),
      _mm_loadu_si128 ((const __m128i *) high), 1);
}

static ALWAYS_INLINE TARGET void
load_halves (Words *halves, const uint8_t *from, size_t sample_bytes)
{
  const __m256i evens_first =
      TABLE (0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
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

static ALWAYS_INLINE TARGET Curve
prepare_curve (const GstRawParabolas *pieces)
{
  return (Curve){ word_table (pieces->stretch), word_table (pieces->start),
    word_table (pieces->slope), word_table (pieces->bend) };
}

static ALWAYS_INLINE TARGET void
bend (Words *x, const Curve *curve)
{
  __m256i at[2];

  find_pieces (at, x);
  UNROLLED
  for (size_t v = 0; v < 2; v++) {
    Words t =
        _mm256_mullo_epi16 (x[v], _mm256_shuffle_epi8 (curve->stretch, at[v]));
    Words slope = sub (_mm256_shuffle_epi8 (curve->slope, at[v]),
        multiply (t, _mm256_shuffle_epi8 (curve->bend, at[v])));

    x[v] = add (_mm256_shuffle_epi8 (curve->start, at[v]), multiply (t, slope));
  }
}

static ALWAYS_INLINE TARGET Weights
pair_weights (int16_t first, int16_t second)
{
  return _mm256_set1_epi32 ((uint16_t) first | (uint32_t) second << 16);
}

static ALWAYS_INLINE TARGET Sums
start_sums (uint32_t start)
{
  return (Sums){ _mm256_set1_epi32 (start), _mm256_set1_epi32 (start) };
}

static ALWAYS_INLINE TARGET Sums
add_two (Sums sums, Words a, Words b, Weights by)
{
  a ^= repeat (0x8000);
  b ^= repeat (0x8000);
  return (Sums){ _mm256_add_epi32 (sums.low,
                     _mm256_madd_epi16 (_mm256_unpacklo_epi16 (a, b), by)),
    _mm256_add_epi32 (sums.high,
        _mm256_madd_epi16 (_mm256_unpackhi_epi16 (a, b), by)) };
}

static ALWAYS_INLINE TARGET Sums
add_one (Sums sums, Words a, Weights by)
{
  return add_two (sums, a, a, by);
}

static ALWAYS_INLINE TARGET Words
finish_sums (Sums sums)
{
  return _mm256_packus_epi32 (_mm256_srai_epi32 (sums.low, GST_RAW_MIX_BITS),
      _mm256_srai_epi32 (sums.high, GST_RAW_MIX_BITS));
}

/* A multiplication, since on Zen a shift waits for the shuffles' pipes. */
static ALWAYS_INLINE TARGET __m256i
channel_bytes (const Words *halves)
{
  return multiply (halves[0], repeat (256)) | (halves[1] & repeat (0xFF00));
}

/* Unpacking works within lanes, so the low lanes of `parts` hold the first
 * half of the output and the high lanes the second. */
static ALWAYS_INLINE TARGET void
store_by_lanes (uint8_t *to, const __m256i *parts, size_t n_parts)
{
  UNROLLED
  for (size_t k = 0; k < n_parts; k += 2)
    store (to + k * 16,
        _mm256_permute2x128_si256 (parts[k], parts[k + 1], 0x20));
  UNROLLED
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
join_color8 (uint8_t *to, Words pixels[3][2], GstRawLayout layout)
{
  const size_t first = gst_raw_layout_alpha_is_first (layout) ? 1 : 0;
  __m256i channels[4], parts[4];

  UNROLLED
  for (size_t c = 0; c < 3; c++)
    channels[first + c] = channel_bytes (pixels[c]);
  channels[(first + 3) % 4] = _mm256_set1_epi8 (-1);
  INTERLEAVE (parts, channels, 8, 16);
  if (layout == GST_RAW_LAYOUT_CCC8)
    store_without_alpha (to, parts);
  else
    store_by_lanes (to, parts, 4);
}

static ALWAYS_INLINE TARGET void
join16 (uint8_t *to, Words pixels[3][2], GstRawLayout layout)
{
  const size_t first = gst_raw_layout_alpha_is_first (layout) ? 1 : 0;
  const size_t n_channels = layout == GST_RAW_LAYOUT_C16 ? 1 : 3;
  __m256i low[4], high[4], parts[8];

  UNROLLED
  for (size_t c = 0; c < n_channels; c++) {
    low[first + c] = _mm256_unpacklo_epi16 (pixels[c][0], pixels[c][1]);
    high[first + c] = _mm256_unpackhi_epi16 (pixels[c][0], pixels[c][1]);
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
store_pixels (uint8_t *to, Words pixels[3][2], GstRawLayout layout)
{
  if (layout == GST_RAW_LAYOUT_C8)
    store (to, channel_bytes (pixels[0]));
  else if (gst_raw_layout_sample_bytes (layout) == 1)
    join_color8 (to, pixels, layout);
  else
    join16 (to, pixels, layout);
}

static ALWAYS_INLINE TARGET void
store_top_bytes (uint8_t *to, Words x)
{
  Words top = _mm256_srli_epi16 (x, 8);

  _mm_storeu_si128 ((__m128i *) to,
      _mm_packus_epi16 (_mm256_castsi256_si128 (top),
          _mm256_extracti128_si256 (top, 1)));
}

#include "develop_fused.h"

void
gst_raw_develop_kernels_init_avx2 (GstRawDevelopKernels *kernels)
{
  init_with_fused_kernels (kernels);
}

#endif
