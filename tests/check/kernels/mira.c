/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "checkasm.h"

static void
check_crc (const GstRawMiraKernels *reference, const GstRawMiraKernels *tested,
    size_t size, CheckasmFill fill, bool at_start)
{
  uint8_t *data = checkasm_alloc (size, at_start);
  uint16_t start = checkasm_random ();

  checkasm_fill (data, size, fill);
  checkasm_expect (tested->crc (start, data, size) ==
          reference->crc (start, data, size),
      "crc of %zu bytes, fill %d", size, fill);
  checkasm_release ();
}

/* One bit at a time, to hold the C kernels to something too. */
static unsigned
expected_sample (const uint8_t *in, size_t index, const GstRawLvdsWords *words)
{
  unsigned word = 0;

  for (unsigned i = 0; i < words->depth; i++) {
    size_t bit = words->first_bit + index * words->depth + i;

    word |= (in[bit / 8] >> (7 - bit % 8) & 1)
        << (words->lsb_first ? i : words->depth - 1 - i);
  }
  return word << words->shift;
}

static void
check_extraction (const GstRawMiraKernels *kernels, size_t n,
    const GstRawLvdsWords *words, CheckasmFill fill, bool at_start)
{
  size_t size = (words->first_bit + n * words->depth + 7) / 8;
  uint8_t *in = checkasm_alloc (size, at_start);
  uint16_t *samples = checkasm_alloc (n * sizeof (uint16_t), at_start);
  uint8_t *bytes = checkasm_alloc (n, at_start);
  bool has_bytes = words->depth == 8 && words->shift == 0, same = true;

  checkasm_fill (in, size, fill);
  kernels->extract_words (samples, in, n, words);
  if (has_bytes)
    kernels->extract_bytes (bytes, in, n, words);
  for (size_t i = 0; i < n; i++)
    same &= samples[i] == expected_sample (in, i, words) &&
        (!has_bytes || bytes[i] == samples[i]);
  checkasm_expect (same, "%zu words of %u bits at bit %u, %s first, shift %u",
      n, words->depth, words->first_bit, words->lsb_first ? "LSB" : "MSB",
      words->shift);
  checkasm_release ();
}

static void
check_layout (const GstRawMiraKernels *kernels, const GstRawLvdsWords *words)
{
  for (size_t n = 1; n <= CHECKASM_MAX_WIDTH; n++) {
    check_extraction (kernels, n, words, CHECKASM_RANDOM, false);
    check_extraction (kernels, n, words, n % CHECKASM_N_FILLS, true);
  }
}

void
checkasm_check (const GstRawKernels *reference, const GstRawKernels *tested)
{
  /* The catalogued check value of this CRC, which is CRC-16/MCRF4XX. */
  checkasm_expect (reference->mira.crc (GST_RAW_CSI2_CRC_START,
                       (const uint8_t *) "123456789", 9) == 0x6F91,
      "the check value");

  for (CheckasmFill fill = 0; fill < CHECKASM_N_FILLS; fill++) {
    for (size_t size = 0; size <= 3 * CHECKASM_MAX_WIDTH; size++) {
      check_crc (&reference->mira, &tested->mira, size, fill, false);
      check_crc (&reference->mira, &tested->mira, size, fill, true);
    }
    check_crc (&reference->mira, &tested->mira, UINT16_MAX, fill, false);
  }

  for (unsigned depth = 8; depth <= 12; depth += 2) {
    for (unsigned i = 0; i < 32; i++) {
      GstRawLvdsWords words = { .first_bit = i % 8,
        .depth = depth,
        .lsb_first = i & 8,
        .shift = i & 16 ? 16 - depth : 0 };

      check_layout (&reference->mira, &words);
      check_layout (&tested->mira, &words);
    }
  }
}
