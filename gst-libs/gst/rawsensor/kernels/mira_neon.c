/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "mira_private.h"

#ifdef GST_RAW_ARCH_NEON

#include "neon.h"

#ifdef __aarch64__
#include <sys/auxv.h>

#ifdef __clang__
#define TARGET_PMULL __attribute__ ((target ("crypto")))
#else
#define TARGET_PMULL __attribute__ ((target ("+crypto")))
#endif

/* Carries `block` forward and adds the block that it lands on. */
TARGET_PMULL static inline uint8x16_t
fold (uint8x16_t block, uint64x2_t multipliers, uint8x16_t next)
{
  poly64x2_t a = vreinterpretq_p64_u8 (block);
  poly64x2_t b = vreinterpretq_p64_u64 (multipliers);
  poly128_t low = vmull_p64 (vgetq_lane_p64 (a, 0), vgetq_lane_p64 (b, 0));

  return vreinterpretq_u8_p128 (low) ^
      vreinterpretq_u8_p128 (vmull_high_p64 (a, b)) ^ next;
}

TARGET_PMULL static uint16_t
crc_pmull (uint16_t crc, const uint8_t *data, size_t size)
{
  const uint64x2_t near = { GST_RAW_CRC_FOLD_16 };
  const uint64x2_t far = { GST_RAW_CRC_FOLD_64 };
  uint8x16_t a, b, c, d;
  size_t i;

  if (size < 64)
    return gst_raw_mira_crc_c (crc, data, size);

  a = vld1q_u8 (data) ^ vreinterpretq_u8_u16 ((uint16x8_t){ crc });
  b = vld1q_u8 (data + 16);
  c = vld1q_u8 (data + 32);
  d = vld1q_u8 (data + 48);
  for (i = 64; i + 64 <= size; i += 64) {
    a = fold (a, far, vld1q_u8 (data + i));
    b = fold (b, far, vld1q_u8 (data + i + 16));
    c = fold (c, far, vld1q_u8 (data + i + 32));
    d = fold (d, far, vld1q_u8 (data + i + 48));
  }
  a = fold (fold (fold (a, near, b), near, c), near, d);
  for (; i + 16 <= size; i += 16)
    a = fold (a, near, vld1q_u8 (data + i));

  crc = gst_raw_mira_crc_c (0, (const uint8_t *) &a, sizeof (a));
  return gst_raw_mira_crc_c (crc, data + i, size - i);
}
#endif

static void
extract_words_neon (uint16_t *out, const uint8_t *in, size_t n,
    const GstRawLvdsWords *words)
{
  const GstRawLvdsWords w = *words;
  const GstRawLvdsShuffle shuffle = gst_raw_lvds_shuffle (words);
  const uint8x16_t head = vld1q_u8 (shuffle.head);
  const uint8x16_t tail = vld1q_u8 (shuffle.tail);
  const int16x8_t skipped = vreinterpretq_s16_u16 (vld1q_u16 (shuffle.skipped));
  const uint16x8_t mask = vdupq_n_u16 (((1u << w.depth) - 1) << w.shift);
  const int16x8_t align =
      vdupq_n_s16 ((int) (w.lsb_first ? w.shift : w.shift + w.depth - 16));

  /* The load reaches as far as 16 words of 8 bits. */
  for (; n >= 16; n -= 8, in += w.depth, out += 8) {
    uint8x16_t bytes = vld1q_u8 (in);
    uint16x8_t high = vreinterpretq_u16_u8 (vqtbl1q_u8 (bytes, head));
    uint16x8_t low = vreinterpretq_u16_u8 (vqtbl1q_u8 (bytes, tail));
    uint16x8_t bits = vshlq_u16 (high, skipped) | vshlq_u16 (low, skipped - 8);

    if (w.lsb_first)
      bits = vreinterpretq_u16_u8 (
          vrev16q_u8 (vrbitq_u8 (vreinterpretq_u8_u16 (bits))));
    vst1q_u16 (out, vshlq_u16 (bits, align) & mask);
  }
  gst_raw_mira_extract_words_c (out, in, n, words);
}

static void
extract_bytes_neon (uint8_t *out, const uint8_t *in, size_t n,
    const GstRawLvdsWords *words)
{
  const GstRawLvdsWords w = *words;
  const int8x16_t up = vdupq_n_s8 (w.first_bit);
  const size_t next = w.first_bit > 0;

  for (; n >= 16; n -= 16, in += 16, out += 16) {
    uint8x16_t bytes =
        vshlq_u8 (vld1q_u8 (in), up) | vshlq_u8 (vld1q_u8 (in + next), up - 8);

    vst1q_u8 (out, w.lsb_first ? vrbitq_u8 (bytes) : bytes);
  }
  gst_raw_mira_extract_bytes_c (out, in, n, words);
}

void
gst_raw_mira_kernels_init_neon (GstRawMiraKernels *table)
{
#ifdef __aarch64__
  /* An optional extension, which the Raspberry Pi 4 lacks. */
  if (getauxval (AT_HWCAP) & HWCAP_PMULL)
    table->crc = crc_pmull;
#endif
  table->extract_words = extract_words_neon;
  table->extract_bytes = extract_bytes_neon;
}

#endif
