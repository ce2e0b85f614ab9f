/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels of rawisp's raw pass on a few rows, for scripts/estimate-arm. It
 * needs only libc, so that it cross-compiles. */

#include "../scene.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <stdio.h>

#define WIDTH SCENE_WIDTH
#define ROWS GST_RAW_TALLY_ROWS
#define SHIFT 4

static uint8_t packed[ROWS + 2][WIDTH * 3 / 2], bins[ROWS][WIDTH];
static uint16_t level[4], unpacked[ROWS + 2][WIDTH], out[ROWS][WIDTH];
static uint32_t histogram[GST_RAW_FEW_BINS];

static void
pack (void)
{
  for (size_t i = 0; i < (size_t) (ROWS + 2) * WIDTH; i++) {
    unsigned count = i % SCENE_DEFECT_STEP ? scene_count (i) : scene_defect (i);
    uint8_t *group = &packed[i / WIDTH][i % WIDTH / 2 * 3];

    group[i % 2] = count >> 4;
    group[2] |= (count & 15) << i % 2 * 4;
    level[i % 4] = SCENE_BLACK << SHIFT;
  }
}

static void
unpack (const GstRawCorrectionKernels *kernels, size_t y)
{
  kernels->unpack[GST_RAW_UNPACK_12M](unpacked[y], packed[y], level, WIDTH,
      SHIFT);
}

/* The script times what runs from the first instruction of this to the last. */
static __attribute__ ((noinline, used)) void
measured (const GstRawCorrectionKernels *kernels)
{
  const GstRawDefectRule rule = { 1, 4095, 2, 4095, 0, SHIFT };
  const GstRawBinning binning = { SHIFT, 4095, 4095, GST_RAW_FEW_BINS << 4 };
  GstRawTotals totals = { 0 };

  for (size_t y = 0; y < ROWS; y++) {
    const uint16_t *centre = unpacked[y + 1] + 1;

    unpack (kernels, y + 2);
    kernels->correct (out[y] + 1,
        &(GstRawDefectRows){ centre, centre - 1, centre + 1, unpacked[y] + 1,
            unpacked[y + 2] + 1 },
        WIDTH - 2, &rule);
    kernels->classify (bins[y], out[y], WIDTH, &binning, &totals);
  }
  kernels->tally (histogram, bins[0], WIDTH);
}

int
main (void)
{
  const GstRawCorrectionKernels *kernels = &gst_raw_kernels ()->correction;
  unsigned n_pixels = 0;

  pack ();
  unpack (kernels, 0);
  unpack (kernels, 1);
  measured (kernels);
  for (size_t i = 0; i < GST_RAW_FEW_BINS; i++)
    n_pixels += histogram[i];
  printf ("%u\n", n_pixels);
  return n_pixels != ROWS * WIDTH;
}
