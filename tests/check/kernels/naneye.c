/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "checkasm.h"

#include <string.h>

/* Noise alone would leave few words with good start and stop bits. */
static void
frame_most_words (uint8_t *src, unsigned bit, size_t n_words)
{
  for (size_t start = bit; start < bit + 12 * n_words; start += 12) {
    if (checkasm_random () % 8 == 0)
      continue;
    src[start / 8] |= 0x80 >> start % 8;
    src[(start + 11) / 8] &= ~(0x80 >> (start + 11) % 8);
  }
}

static void
check_unpack_seim (const GstRawKernels *reference, const GstRawKernels *tested,
    size_t n_words, unsigned bit, CheckasmFill fill, bool at_start)
{
  size_t src_size = (bit + 12 * n_words + 7) / 8, dst_size = 2 * n_words;
  uint8_t *src = checkasm_alloc (src_size, at_start);
  uint16_t *expected = checkasm_alloc (dst_size, at_start);
  uint16_t *actual = checkasm_alloc (dst_size, at_start);
  unsigned expected_bad, actual_bad;

  checkasm_fill (src, src_size, fill);
  if (at_start)
    frame_most_words (src, bit, n_words);
  expected_bad = reference->naneye.unpack_seim (expected, src, bit, n_words);
  actual_bad = tested->naneye.unpack_seim (actual, src, bit, n_words);
  checkasm_expect (actual_bad == expected_bad &&
          memcmp (actual, expected, dst_size) == 0,
      "unpack_seim: %zu words from bit %u, fill %d", n_words, bit, fill);
  checkasm_release ();
}

static void
check_find_edges (const GstRawKernels *reference, const GstRawKernels *tested,
    size_t n_groups, CheckasmFill fill, bool at_start)
{
  size_t room = 64 * n_groups * sizeof (uint32_t), n_expected, n_actual;
  uint8_t *src = checkasm_alloc (8 * n_groups, at_start);
  uint32_t *expected = checkasm_alloc (room, at_start);
  uint32_t *actual = checkasm_alloc (room, at_start);
  uint32_t first = at_start ? checkasm_random () : UINT32_MAX - 100;
  bool previous = checkasm_random () % 2;

  checkasm_fill (src, 8 * n_groups, fill);
  /* An edge at every sample fills all the room. */
  for (size_t i = 0; fill == CHECKASM_ONES && !at_start && i < 8 * n_groups;
       i++)
    src[i] = previous ? 0x55 : 0xaa;
  n_expected =
      reference->naneye.find_edges (expected, src, n_groups, previous, first);
  n_actual = tested->naneye.find_edges (actual, src, n_groups, previous, first);
  checkasm_expect (n_actual == n_expected &&
          memcmp (actual, expected, n_expected * sizeof (uint32_t)) == 0,
      "find_edges: %zu groups, fill %d", n_groups, fill);
  checkasm_release ();
}

void
checkasm_check (const GstRawKernels *reference, const GstRawKernels *tested)
{
  for (size_t n_words = 1; n_words <= CHECKASM_MAX_WIDTH; n_words++) {
    for (CheckasmFill fill = 0; fill < CHECKASM_N_FILLS; fill++) {
      check_find_edges (reference, tested, n_words, fill, false);
      check_find_edges (reference, tested, n_words, fill, true);
    }
    for (unsigned bit = 0; bit < 8; bit++) {
      for (CheckasmFill fill = 0; fill < CHECKASM_N_FILLS; fill++) {
        check_unpack_seim (reference, tested, n_words, bit, fill, false);
        check_unpack_seim (reference, tested, n_words, bit, fill, true);
      }
    }
  }
}
