/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "checkasm.h"

#include <gst/rawsensor/kernels/orcprogram.h>
#include <string.h>

#define MAX_MIXED_ROWS 9

/* One run of a kernel at both levels. */
typedef struct {
  const GstRawDevelopKernels *levels[2];
  size_t width;
  size_t n; /* the width in whole blocks */
  CheckasmFill fill;
  bool at_start;
} Case;

static void *
input (const Case *c, size_t size)
{
  void *data = checkasm_alloc (size, c->at_start);

  checkasm_fill (data, size, c->fill);
  return data;
}

static uint16_t *
input_words (const Case *c, size_t n)
{
  return input (c, n * 2);
}

static uint16_t *
output_words (const Case *c, size_t n)
{
  return checkasm_alloc (n * 2, c->at_start);
}

static void
expect_same (const Case *c, const char *kernel, uint16_t *const *outputs,
    size_t n)
{
  checkasm_expect (memcmp (outputs[0], outputs[1], n * 2) == 0,
      "%s, width %zu, fill %d", kernel, c->width, c->fill);
}

static GstRawScale
random_scale (void)
{
  static const uint32_t extremes[] = { 0, GST_RAW_GAIN_ONE - 1,
    GST_RAW_GAIN_ONE, GST_RAW_GAIN_MAX };
  GstRawScale scale = { .black = checkasm_random () };

  scale.black >>= checkasm_random () % 17;
  scale.gain = checkasm_random () & GST_RAW_GAIN_MAX;
  scale.gain >>= checkasm_random () % 18;
  if (checkasm_random () % 8 == 0)
    scale.gain = extremes[checkasm_random () % 4];
  return scale;
}

static void
check_split (const Case *c, size_t sample_bytes)
{
  const GstRawScale scales[2] = { random_scale (), random_scale () };
  const void *src = input (c, c->width * sample_bytes);
  uint16_t *even[2], *odd[2];

  for (int i = 0; i < 2; i++) {
    even[i] = output_words (c, (c->width + 1) / 2);
    odd[i] = output_words (c, c->width / 2);
    (sample_bytes == 1 ? c->levels[i]->split8 : c->levels[i]->split16) (even[i],
        odd[i], src, scales, c->width);
  }
  expect_same (c, "split, even", even, (c->width + 1) / 2);
  expect_same (c, "split, odd", odd, c->width / 2);
  checkasm_release ();
}

static void
check_demosaic (const Case *c, GstRawDemosaic method, bool at_green)
{
  uint16_t *first[2], *second[2];
  GstRawNeighbours in = { 0 };

  for (int y = 0; y < 5; y++)
    in.column[y] =
        y == 2 ? input_words (c, c->n + 2) + 1 : input_words (c, c->n);
  for (int y = 0; y < 3; y++)
    in.beside[y] = input_words (c, c->n + 1);
  for (int i = 0; i < 2; i++) {
    first[i] = output_words (c, c->n);
    second[i] = output_words (c, c->n);
    (at_green ? c->levels[i]->at_green
              : c->levels[i]->at_color)[method](first[i], second[i], &in, c->n);
  }
  expect_same (c, at_green ? "at_green, row" : "at_color, green", first, c->n);
  expect_same (c, at_green ? "at_green, column" : "at_color, opposite", second,
      c->n);
  checkasm_release ();
}

static void
check_tones (const Case *c, const uint16_t *src)
{
  uint16_t *curved[2], *squared[2];
  GstRawParabolas pieces;

  checkasm_fill (&pieces, sizeof (pieces), CHECKASM_RANDOM);
  for (int i = 0; i < 2; i++) {
    curved[i] = memcpy (output_words (c, c->n), src, c->n * 2);
    c->levels[i]->curve (curved[i], curved[i], &pieces, c->n);
    squared[i] = output_words (c, c->n);
    c->levels[i]->square (squared[i], src, c->n);
  }
  expect_same (c, "curve", curved, c->n);
  expect_same (c, "square", squared, c->n);
  checkasm_release ();
}

static void
check_mix (const Case *c)
{
  size_t n_rows = 1 + c->width % MAX_MIXED_ROWS;
  int16_t *weights = (int16_t *) output_words (c, n_rows);
  int left = GST_RAW_MIX_MAX >> checkasm_random () % 4;
  const uint16_t *rows[MAX_MIXED_ROWS];
  uint16_t *dst[2];

  for (size_t k = 0; k < n_rows; k++) {
    int size = k + 1 < n_rows ? (int) (checkasm_random () % (left + 1)) : left;

    weights[k] = checkasm_random () % 3 ? size : -size;
    left -= size;
    rows[k] = input_words (c, c->n);
  }
  for (int i = 0; i < 2; i++) {
    dst[i] = output_words (c, c->n);
    c->levels[i]->mix (dst[i], rows, weights, n_rows, c->n);
  }
  expect_same (c, "mix", dst, c->n);
  checkasm_release ();
}

static void
check_subtract_infrared (const Case *c)
{
  const uint16_t *infrared = input_words (c, c->n);
  GstRawInfrared params = { .glare = { 60000, 12 * GST_RAW_GAIN_ONE } };
  uint16_t *rgb[2][3];

  for (int k = 0; k < 3; k++) {
    params.share[k] = random_scale ();
    params.share[k].gain %= 2 * GST_RAW_GAIN_ONE;
    params.balance[k] = random_scale ();
    rgb[0][k] = input_words (c, c->n);
    rgb[1][k] = memcpy (output_words (c, c->n), rgb[0][k], c->n * 2);
  }
  for (int i = 0; i < 2; i++)
    c->levels[i]->subtract_infrared (rgb[i], infrared, &params, c->n);
  for (int k = 0; k < 3; k++)
    expect_same (c, "subtract_infrared", (uint16_t *[]){ rgb[0][k], rgb[1][k] },
        c->n);
  checkasm_release ();
}

static void
check_join (const Case *c, GstRawLayout layout)
{
  size_t size = c->width * gst_raw_layout_pixel_bytes (layout);
  GstRawChannels in = { 0 };
  void *dst[2];

  for (size_t k = 0; k < 3 && k < gst_raw_layout_channels (layout); k++) {
    in.even[k] = input_words (c, (c->width + 1) / 2);
    in.odd[k] = input_words (c, c->width / 2);
  }
  for (int i = 0; i < 2; i++) {
    dst[i] = checkasm_alloc (size, c->at_start);
    c->levels[i]->join[layout](dst[i], &in, c->width);
  }
  checkasm_expect (memcmp (dst[0], dst[1], size) == 0,
      "join, layout %d, width %zu, fill %d", layout, c->width, c->fill);
  checkasm_release ();
}

static void
check_case (const Case *c)
{
  check_split (c, 1);
  check_split (c, 2);
  for (GstRawDemosaic method = 0; method < GST_RAW_N_DEMOSAICS; method++) {
    check_demosaic (c, method, false);
    check_demosaic (c, method, true);
  }
  check_tones (c, input_words (c, c->n));
  check_mix (c);
  check_subtract_infrared (c);
  for (GstRawLayout layout = 0; layout < GST_RAW_N_LAYOUTS; layout++)
    check_join (c, layout);
}

/* Random words hardly ever fall in the curve's low pieces. */
static void
check_every_tone (Case c)
{
  uint16_t *ramp;

  c.width = c.n = UINT16_MAX + 1;
  ramp = output_words (&c, c.n);
  for (size_t i = 0; i < c.n; i++)
    ramp[i] = i;
  check_tones (&c, ramp);
}

void
checkasm_check (const GstRawKernels *reference, const GstRawKernels *tested)
{
  const size_t block = GST_RAW_DEVELOP_BLOCK;
  Case c = { .levels = { &reference->develop, &tested->develop } };

#ifdef HAVE_ORC
  if (tested->flags & GST_RAW_CPU_FLAG (GST_RAW_CPU_ORC)) {
    const char *failure = gst_raw_orc_find_failure ("develop_");

    checkasm_expect (!failure, "%s does not compile", failure ? failure : "");
  }
#endif
  for (c.width = 1; c.width <= CHECKASM_MAX_WIDTH; c.width++) {
    c.n = (c.width + block - 1) / block * block;
    for (int run = 0; run < 2 * CHECKASM_N_FILLS; run++) {
      c.fill = run / 2;
      c.at_start = run % 2;
      check_case (&c);
    }
  }
  check_every_tone (c);
  check_case (&(Case){ { c.levels[0], c.levels[1] }, 1599, 1600 });
}
