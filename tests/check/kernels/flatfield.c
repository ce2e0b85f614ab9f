/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "checkasm.h"

#include <gst/rawsensor/kernels/orcprogram.h>
#include <string.h>

static uint16_t
random_level (void)
{
  static const uint16_t extremes[] = { 0, 1, 0x7fff, 0x8000, 0xffff };

  return checkasm_random () % 4 ? checkasm_random ()
                                : extremes[checkasm_random () % 5];
}

static GstRawFlatfieldParams
random_params (unsigned sample_bits)
{
  unsigned depth = sample_bits - checkasm_random () % (sample_bits / 2 + 1);
  unsigned count = 1u << (16 - depth);
  unsigned offsets = checkasm_random () % 3;

  return (GstRawFlatfieldParams){
    .shift = 16 - depth - checkasm_random () % (sample_bits - depth + 1),
    .raise = offsets == 1 ? random_level () >> checkasm_random () % 8 : 0,
    .lower = offsets == 2 ? random_level () >> checkasm_random () % 8 : 0,
    .clipped = random_level (),
    .white = random_level (),
    .half = count / 2,
    .mask = -count,
  };
}

static void
run (const GstRawKernels *kernels, size_t bytes, void *to, const void *from,
    const uint16_t *dark, const uint16_t *gain, size_t n,
    const GstRawFlatfieldParams *params)
{
  if (bytes == 1)
    kernels->flatfield.correct8 (to, from, dark, gain, n, params);
  else
    kernels->flatfield.correct16 (to, from, dark, gain, n, params);
}

static void
check_row (const GstRawKernels *reference, const GstRawKernels *tested,
    size_t bytes, size_t n, bool at_start)
{
  void *from = checkasm_alloc (n * bytes, at_start);
  void *to = checkasm_alloc (n * bytes, at_start);
  uint16_t *dark = checkasm_alloc (n * 2, !at_start);
  uint16_t *gain = checkasm_alloc (n * 2, at_start);
  uint16_t expected[CHECKASM_MAX_WIDTH];

  for (unsigned fills = 0;
       fills < CHECKASM_N_FILLS * CHECKASM_N_FILLS * CHECKASM_N_FILLS;
       fills++) {
    GstRawFlatfieldParams params = random_params (bytes * 8);

    checkasm_fill (from, n * bytes, fills % CHECKASM_N_FILLS);
    checkasm_fill (dark, n * 2, fills / CHECKASM_N_FILLS % CHECKASM_N_FILLS);
    checkasm_fill (gain, n * 2, fills / CHECKASM_N_FILLS / CHECKASM_N_FILLS);

    run (reference, bytes, expected, from, dark, gain, n, &params);
    run (tested, bytes, to, from, dark, gain, n, &params);
    run (tested, bytes, from, from, dark, gain, n, &params);
    checkasm_expect (memcmp (expected, to, n * bytes) == 0,
        "correct%zu, width %zu, fills %u", bytes * 8, n, fills);
    checkasm_expect (memcmp (expected, from, n * bytes) == 0,
        "correct%zu in place, width %zu, fills %u", bytes * 8, n, fills);
  }
  checkasm_release ();
}

void
checkasm_check (const GstRawKernels *reference, const GstRawKernels *tested)
{
#ifdef HAVE_ORC
  if (tested->flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_ORC)) {
    const char *failure = gst_raw_orc_find_failure ("flatfield_");

    checkasm_expect (!failure, "ORC compiles %s", failure ? failure : "");
  }
#endif
  checkasm_expect (tested->flatfield.correct16 !=
              reference->flatfield.correct16 &&
          tested->flatfield.correct8 != reference->flatfield.correct8,
      "the level has kernels of its own");

  for (size_t bytes = 1; bytes <= 2; bytes++) {
    for (size_t n = 1; n <= CHECKASM_MAX_WIDTH; n++) {
      check_row (reference, tested, bytes, n, false);
      check_row (reference, tested, bytes, n, true);
    }
  }
}
