/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "develop_private.h"

#ifdef GST_RAW_ARCH_X86

#include <immintrin.h>

#define TARGET GST_RAW_TARGET_AVX512
#define LANES ((size_t) 32)

#define add _mm512_adds_epu16
#define sub _mm512_subs_epu16
#define mean _mm512_avg_epu16
#define larger _mm512_max_epu16
#define multiply _mm512_mulhi_epu16
#define repeat(x) _mm512_set1_epi16 ((int16_t) (x))
#define half(x) _mm512_srli_epi16 (x, 1)
/* For ~x, GCC 12 picks an instruction that waits for the step before. */
#define invert(x) sub (repeat (UINT16_MAX), x)
#define load(from) _mm512_loadu_si512 (from)
#define store(to, x) _mm512_storeu_si512 (to, x)

#define EVEN_BYTES 0x5555555555555555

typedef __m512i Words;
typedef __m512i Weights;

typedef struct {
  __m512i low, high;
} Sums;

typedef struct {
  __m512i stretch, start, slope, bend;
} Curve;

/* Constant vectors whose element i is f (first + i). */
typedef uint8_t ByteTable __attribute__ ((vector_size (64)));
typedef uint16_t WordTable __attribute__ ((vector_size (64)));
#define FOUR(f, i) f (i), f ((i) + 1), f ((i) + 2), f ((i) + 3)
#define SIXTEEN(f, i) \
  FOUR (f, i), FOUR (f, (i) + 4), FOUR (f, (i) + 8), FOUR (f, (i) + 12)
#define THIRTY_TWO(f, i) SIXTEEN (f, i), SIXTEEN (f, (i) + 16)
#define WORDS(f, first) ((__m512i) (WordTable){ THIRTY_TWO (f, first) })
#define BYTES(f, first) \
  ((__m512i) (ByteTable){ THIRTY_TWO (f, first), THIRTY_TWO (f, (first) + 32) })

static ALWAYS_INLINE TARGET Words
multiply_whole (Words x, Words whole, Words limit)
{
  return _mm512_mask_mullo_epi16 (repeat (UINT16_MAX),
      _mm512_cmple_epu16_mask (x, limit), x, whole);
}

#define EVENS_THEN_ODDS(i) (2 * ((i) % 32) + (i) / 32)

static ALWAYS_INLINE TARGET void
load_halves (Words *halves, const uint8_t *from, size_t sample_bytes)
{
  const Words a = load (from);

  if (sample_bytes == 1) {
    halves[0] = a & repeat (0xFF);
    halves[1] = _mm512_srli_epi16 (a, 8);
  } else {
    const Words b = load (from + 64);

    halves[0] = _mm512_permutex2var_epi16 (a, WORDS (EVENS_THEN_ODDS, 0), b);
    halves[1] = _mm512_permutex2var_epi16 (a, WORDS (EVENS_THEN_ODDS, 32), b);
  }
}

/* The tables of a curve have an entry for each of the first 16 values of the
 * top byte, and then one for each further value of the top nibble. */
static ALWAYS_INLINE TARGET __m512i
spread_table (const uint16_t *words)
{
  static const uint8_t by_low[] = { PIECE_BY_LOW_NIBBLE };
  static const uint8_t by_high[] = { PIECE_BY_HIGH_NIBBLE };
  const __m256i offsets =
      _mm256_set_m128i (_mm_srli_si128 (_mm_loadu_si128 (
                                            (const __m128i *) by_high),
                            1),
          _mm_loadu_si128 ((const __m128i *) by_low));

  return _mm512_permutexvar_epi16 (half (_mm512_cvtepu8_epi16 (offsets)),
      _mm512_zextsi128_si512 (_mm_loadu_si128 ((const __m128i *) words)));
}

static ALWAYS_INLINE TARGET Curve
prepare_curve (const GstRawParabolas *pieces)
{
  return (Curve){ spread_table (pieces->stretch), spread_table (pieces->start),
    spread_table (pieces->slope), spread_table (pieces->bend) };
}

static ALWAYS_INLINE TARGET void
bend (Words *x, const Curve *curve)
{
  UNROLLED
  for (size_t v = 0; v < 2; v++) {
    Words at = _mm512_min_epu16 (_mm512_srli_epi16 (x[v], 8),
        _mm512_add_epi16 (_mm512_srli_epi16 (x[v], 12), repeat (15)));
    Words t = _mm512_mullo_epi16 (x[v],
        _mm512_permutexvar_epi16 (at, curve->stretch));
    Words slope = sub (_mm512_permutexvar_epi16 (at, curve->slope),
        multiply (t, _mm512_permutexvar_epi16 (at, curve->bend)));

    x[v] =
        add (_mm512_permutexvar_epi16 (at, curve->start), multiply (t, slope));
  }
}

static ALWAYS_INLINE TARGET Weights
pair_weights (int16_t first, int16_t second)
{
  return _mm512_set1_epi32 ((uint16_t) first | (uint32_t) second << 16);
}

static ALWAYS_INLINE TARGET Sums
start_sums (uint32_t start)
{
  return (Sums){ _mm512_set1_epi32 (start), _mm512_set1_epi32 (start) };
}

static ALWAYS_INLINE TARGET Sums
add_two (Sums sums, Words a, Words b, Weights by)
{
  a ^= repeat (0x8000);
  b ^= repeat (0x8000);
  return (Sums){ _mm512_add_epi32 (sums.low,
                     _mm512_madd_epi16 (_mm512_unpacklo_epi16 (a, b), by)),
    _mm512_add_epi32 (sums.high,
        _mm512_madd_epi16 (_mm512_unpackhi_epi16 (a, b), by)) };
}

static ALWAYS_INLINE TARGET Sums
add_one (Sums sums, Words a, Weights by)
{
  return add_two (sums, a, a, by);
}

static ALWAYS_INLINE TARGET Words
finish_sums (Sums sums)
{
  return _mm512_packus_epi32 (_mm512_srai_epi32 (sums.low, GST_RAW_MIX_BITS),
      _mm512_srai_epi32 (sums.high, GST_RAW_MIX_BITS));
}

#define HIGH_BYTE(i) ((i) | 1)

static ALWAYS_INLINE TARGET __m512i
channel_bytes (const Words *halves)
{
  return _mm512_mask_shuffle_epi8 (halves[1], EVEN_BYTES, halves[0],
      BYTES (HIGH_BYTE, 0));
}

/* Where a pixel is in the even and the odd vector together. */
#define WORD_OF(pixel) ((pixel) % 2 * 32 + (pixel) / 2)
#define TOP_BYTE_OF(pixel) (2 * WORD_OF (pixel) + 1)

/* Unpacking works within lanes, so the pixels are first dealt out to the lanes,
 * as many at a time as fill one. */
#define DEALT_BYTE(i) TOP_BYTE_OF ((i) / 4 % 4 * 16 + (i) / 16 * 4 + (i) % 4)
#define DEALT_WORD(i) \
  WORD_OF ((i) / 32 * 32 + (i) / 2 % 4 * 8 + (i) / 8 % 4 * 2 + (i) % 2)

/* Interleaves four vectors of elements of `bits`, which pair up to `wide`. */
#define STORE_INTERLEAVED(to, in, bits, wide) \
  do { \
    __m512i low01 = _mm512_unpacklo_epi##bits ((in)[0], (in)[1]); \
    __m512i low23 = _mm512_unpacklo_epi##bits ((in)[2], (in)[3]); \
    __m512i high01 = _mm512_unpackhi_epi##bits ((in)[0], (in)[1]); \
    __m512i high23 = _mm512_unpackhi_epi##bits ((in)[2], (in)[3]); \
\
    store (to, _mm512_unpacklo_epi##wide (low01, low23)); \
    store ((to) + 64, _mm512_unpackhi_epi##wide (low01, low23)); \
    store ((to) + 128, _mm512_unpacklo_epi##wide (high01, high23)); \
    store ((to) + 192, _mm512_unpackhi_epi##wide (high01, high23)); \
  } while (0)

static ALWAYS_INLINE TARGET void
store_with_alpha (uint8_t *to, Words pixels[3][2], GstRawLayout layout)
{
  const size_t first = gst_raw_layout_alpha_is_first (layout) ? 1 : 0;
  __m512i low[4], high[4];

  low[(first + 3) % 4] = high[(first + 3) % 4] = repeat (UINT16_MAX);
  if (gst_raw_layout_sample_bytes (layout) == 1) {
    UNROLLED
    for (size_t c = 0; c < 3; c++)
      low[first + c] = _mm512_permutex2var_epi8 (pixels[c][0],
          BYTES (DEALT_BYTE, 0), pixels[c][1]);
    STORE_INTERLEAVED (to, low, 8, 16);
    return;
  }
  UNROLLED
  for (size_t c = 0; c < 3; c++) {
    low[first + c] = _mm512_permutex2var_epi16 (pixels[c][0],
        WORDS (DEALT_WORD, 0), pixels[c][1]);
    high[first + c] = _mm512_permutex2var_epi16 (pixels[c][0],
        WORDS (DEALT_WORD, 32), pixels[c][1]);
  }
  STORE_INTERLEAVED (to, low, 16, 32);
  STORE_INTERLEAVED (to + 256, high, 16, 32);
}

/* Byte i of three-byte pixels. The third channel ignores the 64. */
#define PIXEL_OF_THREE(i) ((i) / 3 + (i) % 3 % 2 * 64)

static ALWAYS_INLINE TARGET void
store_without_alpha (uint8_t *to, Words pixels[3][2])
{
  const __m512i from[3] = { BYTES (PIXEL_OF_THREE, 0),
    BYTES (PIXEL_OF_THREE, 64), BYTES (PIXEL_OF_THREE, 128) };
  const uint64_t every_third = 0x9249249249249249;
  const __m512i a = channel_bytes (pixels[0]), b = channel_bytes (pixels[1]);
  const __m512i c = channel_bytes (pixels[2]);

  UNROLLED
  for (size_t k = 0; k < 3; k++)
    store (to + 64 * k,
        _mm512_mask_permutexvar_epi8 (_mm512_permutex2var_epi8 (a, from[k], b),
            every_third << (2 - k), from[k], c));
}

static ALWAYS_INLINE TARGET void
store_pixels (uint8_t *to, Words pixels[3][2], GstRawLayout layout)
{
  const Words *gray = pixels[0];

  if (layout == GST_RAW_LAYOUT_C8) {
    store (to, channel_bytes (gray));
  } else if (layout == GST_RAW_LAYOUT_C16) {
    store (to,
        _mm512_permutex2var_epi16 (gray[0], WORDS (WORD_OF, 0), gray[1]));
    store (to + 64,
        _mm512_permutex2var_epi16 (gray[0], WORDS (WORD_OF, 32), gray[1]));
  } else if (layout == GST_RAW_LAYOUT_CCC8) {
    store_without_alpha (to, pixels);
  } else {
    store_with_alpha (to, pixels, layout);
  }
}

static ALWAYS_INLINE TARGET void
store_top_bytes (uint8_t *to, Words x)
{
  _mm256_storeu_si256 ((__m256i *) to,
      _mm512_cvtepi16_epi8 (_mm512_srli_epi16 (x, 8)));
}

#include "develop_fused.h"

void
gst_raw_develop_kernels_init_avx512 (GstRawDevelopKernels *kernels)
{
  init_with_fused_kernels (kernels);
}

#endif
