/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels that develop two rows of a Bayer mosaic, for
 * scripts/estimate-arm. They have no branch on a pixel's value, so all data is
 * zero.
 *
 * Usage: colour bilinear|bgrx|nv12|matrix */

#include <gst/rawsensor/kernels/kernels.h>
#include <stdio.h>
#include <string.h>

#define WIDTH ((size_t) 1600)
#define HALF (WIDTH / 2)
#define LINE(index) (lines[index] + GST_RAW_DEVELOP_BLOCK)

typedef void (*RowFunc) (const GstRawDevelopKernels *kernels, size_t y);

static uint16_t input[WIDTH], lines[14][HALF + 2 * GST_RAW_DEVELOP_BLOCK];
static uint8_t output[4 * WIDTH];

static const GstRawScale scales[2];
static const GstRawParabolas curve;
static const GstRawBayerRows window = { { LINE (0), LINE (0), LINE (0),
                                            LINE (0), LINE (0) },
  { LINE (1), LINE (1), LINE (1), LINE (1), LINE (1) } };
static const GstRawChannels rows[2] = {
  { { LINE (2), LINE (3), LINE (4) }, { LINE (5), LINE (6), LINE (7) } },
  { { LINE (8), LINE (9), LINE (10) }, { LINE (11), LINE (12), LINE (13) } },
};

static void
read_row (const GstRawDevelopKernels *kernels)
{
  kernels->split[1](LINE (0), LINE (1), input, scales, WIDTH);
  kernels->curve (LINE (0), &curve, HALF);
  kernels->curve (LINE (1), &curve, HALF);
}

static void
bilinear_row (const GstRawDevelopKernels *kernels, size_t y)
{
  kernels->split[0](LINE (0), LINE (1), input, scales, WIDTH);
  kernels->demosaic_joined[GST_RAW_DEMOSAIC_BILINEAR](output, &window, WIDTH);
}

static void
bgrx_row (const GstRawDevelopKernels *kernels, size_t y)
{
  read_row (kernels);
  kernels->demosaic_joined[GST_RAW_DEMOSAIC_GRADIENT](output, &window, WIDTH);
}

static void
nv12_row (const GstRawDevelopKernels *kernels, size_t y)
{
  const GstRawChroma chroma = { { &rows[0], &rows[1] }, .is_cosited = true };

  read_row (kernels);
  kernels->demosaic[GST_RAW_DEMOSAIC_GRADIENT](&rows[y], &window, HALF);
  kernels->luma (output, &rows[y], &chroma.cb, WIDTH);
  if (y == 1) {
    kernels->chroma (LINE (0), LINE (1), &chroma, HALF);
    kernels->join[GST_RAW_LAYOUT_C8](output, &rows[0], WIDTH);
  }
}

static void
matrix_row (const GstRawDevelopKernels *kernels, size_t y)
{
  read_row (kernels);
  kernels->demosaic[GST_RAW_DEMOSAIC_GRADIENT](&rows[y], &window, HALF);
  for (size_t h = 0; h < 2; h++) {
    uint16_t *const *channels = h ? rows[y].odd : rows[y].even;

    for (size_t c = 0; c < 3; c++)
      kernels->square (channels[c], HALF);
    kernels->transform (channels, &(GstRawMatrix){ 0 }, HALF);
  }
  kernels->join_curved (output, &rows[y], &curve, &window.prefetch, WIDTH);
}

/* The script times what runs from the first instruction of this to the last. */
static __attribute__ ((noinline, used)) void
measured (const GstRawDevelopKernels *kernels, RowFunc make_row)
{
  make_row (kernels, 0);
  make_row (kernels, 1);
  /* Or the last call would be a jump, and not return here. */
  __asm__ volatile("");
}

int
main (int argc, char **argv)
{
  static const struct {
    const char *name;
    RowFunc make_row;
  } jobs[] = { { "bilinear", bilinear_row }, { "bgrx", bgrx_row },
    { "nv12", nv12_row }, { "matrix", matrix_row } };
  const GstRawDevelopKernels *kernels = &gst_raw_kernels ()->develop;

  for (size_t i = 0; i < sizeof (jobs) / sizeof (jobs[0]); i++) {
    if (argc == 2 && kernels->join_curved &&
        strcmp (argv[1], jobs[i].name) == 0) {
      measured (kernels, jobs[i].make_row);
      printf ("%zu\n", 2 * WIDTH);
      return 0;
    }
  }
  fprintf (stderr,
      "Name a job, and run it at a level that has the fused kernels.\n");
  return 1;
}
