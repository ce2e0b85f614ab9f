/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "checkasm.h"

#include <gst/rawsensor/kernels/orcprogram.h>
#include <string.h>

static GstRawExposureScale
random_scale (void)
{
  unsigned depth = 8 + checkasm_random () % 9;
  unsigned black = checkasm_random () % (1u << (depth - 2));
  unsigned span = (1u << depth) - 1 - black;
  uint32_t gain = (0xFFFF0000u / span) >> checkasm_random () % 10;

  return (GstRawExposureScale){ checkasm_random () % (17 - depth), black, span,
    gain >> 16, gain & 0xFFFF, checkasm_random () % span,
    1 + checkasm_random () % (depth - 1) };
}

static void
check_run (const GstRawKernels *kernels[2], size_t n, CheckasmFill fill,
    bool at_start)
{
  const GstRawExposureScale how = random_scale ();
  uint16_t *from = checkasm_alloc (2 * n, at_start);
  uint16_t *to[2] = { checkasm_alloc (2 * n, at_start),
    checkasm_alloc (2 * n, at_start) };

  checkasm_fill (from, 2 * n, fill);
  checkasm_fill (to[0], 2 * n, checkasm_random () % CHECKASM_N_FILLS);
  memcpy (to[1], to[0], 2 * n);
  for (int i = 0; i < 2; i++)
    kernels[i]->combine.merge (to[i], from, n, &how);
  checkasm_expect (memcmp (to[0], to[1], 2 * n) == 0,
      "merge: width %zu, fill %d", n, fill);
  for (int i = 0; i < 2; i++)
    kernels[i]->combine.scale (to[i], from, n, &how);
  checkasm_expect (memcmp (to[0], to[1], 2 * n) == 0,
      "scale: width %zu, fill %d", n, fill);
  checkasm_release ();
}

void
checkasm_check (const GstRawKernels *reference, const GstRawKernels *tested)
{
  const GstRawKernels *kernels[] = { reference, tested };

#ifdef HAVE_ORC
  if (gst_raw_orc_is_usable ())
    checkasm_expect (!gst_raw_orc_find_failure ("combine_"),
        "ORC cannot compile a program");
#endif
  for (unsigned round = 0; round < 2 * CHECKASM_N_FILLS; round++) {
    for (size_t n = 1; n <= CHECKASM_MAX_WIDTH; n++)
      check_run (kernels, n, round / 2, round % 2);
    check_run (kernels, 5000, round / 2, round % 2);
  }
}
