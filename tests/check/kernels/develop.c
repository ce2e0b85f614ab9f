/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "checkasm.h"

#include <gst/rawsensor/kernels/orcprogram.h>
#include <string.h>

#define MAX_MIXED_LINES 9

/* One run of a kernel at both levels. */
typedef struct {
  const GstRawDevelopKernels *levels[2];
  size_t width;
  size_t n; /* half the width, in whole blocks */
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

static GstRawParabolas
random_curve (void)
{
  GstRawParabolas pieces;

  checkasm_fill (&pieces, sizeof (pieces), CHECKASM_RANDOM);
  return pieces;
}

/* They are as strong as is allowed, or up to 8 times weaker. */
static void
fill_weights (int16_t *weights, size_t n)
{
  int left = GST_RAW_MIX_MAX >> checkasm_random () % 4;

  for (size_t k = 0; k < n; k++) {
    int size = k + 1 < n ? (int) (checkasm_random () % (left + 1)) : left;

    weights[k] = checkasm_random () % 3 ? size : -size;
    left -= size;
  }
}

/* Each odd line has a word before it. */
static GstRawChannels
input_channels (const Case *c)
{
  GstRawChannels row;

  for (int k = 0; k < 3; k++) {
    row.even[k] = input_words (c, c->n);
    row.odd[k] = input_words (c, c->n + 1) + 1;
  }
  return row;
}

static GstRawChannels
copy_channels (const Case *c, const GstRawChannels *from)
{
  GstRawChannels row;

  for (int k = 0; k < 3; k++) {
    row.even[k] = memcpy (output_words (c, c->n), from->even[k], c->n * 2);
    row.odd[k] = memcpy (output_words (c, c->n), from->odd[k], c->n * 2);
  }
  return row;
}

static void
expect_same_channels (const Case *c, const char *kernel,
    const GstRawChannels *rows)
{
  for (int k = 0; k < 3; k++) {
    expect_same (c, kernel, (uint16_t *[]){ rows[0].even[k], rows[1].even[k] },
        c->n);
    expect_same (c, kernel, (uint16_t *[]){ rows[0].odd[k], rows[1].odd[k] },
        c->n);
  }
}

static void
expect_same_bytes (const Case *c, const char *kernel, int variant,
    uint8_t *const *outputs, size_t size)
{
  checkasm_expect (memcmp (outputs[0], outputs[1], size) == 0,
      "%s %d, width %zu, fill %d", kernel, variant, c->width, c->fill);
}

static void
check_split (const Case *c, size_t is_deep)
{
  const GstRawScale scales[2] = { random_scale (), random_scale () };
  const void *src = input (c, c->width << is_deep);
  const bool is_scaled = checkasm_random () % 4;
  uint16_t *even[2], *odd[2];

  for (int i = 0; i < 2; i++) {
    even[i] = output_words (c, c->n);
    odd[i] = output_words (c, c->n);
    c->levels[i]->split[is_deep](even[i], odd[i], src,
        is_scaled ? scales : NULL, c->width);
  }
  expect_same (c, "split, even", even, (c->width + 1) / 2);
  expect_same (c, "split, odd", odd, c->width / 2);
  checkasm_release ();
}

static void
check_demosaic (const Case *c, GstRawDemosaic method)
{
  GstRawBayerRows in = { .green_is_even = checkasm_random () % 2,
    .color_is_last = checkasm_random () % 2 };
  GstRawChannels out[2];
  uint8_t *joined[2];

  for (int y = 0; y < 5; y++) {
    in.even[y] = input_words (c, c->n + 2) + 1;
    in.odd[y] = input_words (c, c->n + 2) + 1;
  }
  for (int i = 0; i < 2; i++) {
    out[i] = input_channels (c);
    joined[i] = checkasm_alloc (4 * c->width, c->at_start);
    c->levels[i]->demosaic[method](&out[i], &in, c->n);
  }
  expect_same_channels (c, "demosaic", out);

  if (c->levels[1]->demosaic_joined[method]) {
    c->levels[0]->join[GST_RAW_LAYOUT_CCCX8](joined[0], &out[0], c->width);
    c->levels[1]->demosaic_joined[method](joined[1], &in, c->width);
    expect_same_bytes (c, "demosaic_joined", method, joined, 4 * c->width);
  }
  checkasm_release ();
}

static void
check_tones (const Case *c, const uint16_t *src)
{
  const GstRawParabolas pieces = random_curve ();
  uint16_t *curved[2], *squared[2];

  for (int i = 0; i < 2; i++) {
    curved[i] = memcpy (output_words (c, c->n), src, c->n * 2);
    c->levels[i]->curve (curved[i], &pieces, c->n);
    squared[i] = memcpy (output_words (c, c->n), src, c->n * 2);
    c->levels[i]->square (squared[i], c->n);
  }
  expect_same (c, "curve", curved, c->n);
  expect_same (c, "square", squared, c->n);
  checkasm_release ();
}

static void
check_transform (const Case *c)
{
  const GstRawChannels in = input_channels (c);
  const GstRawChannels rows[2] = { in, copy_channels (c, &in) };
  GstRawMatrix matrix;

  for (int k = 0; k < 3; k++)
    fill_weights (matrix.weights[k], 3);
  for (int i = 0; i < 2; i++)
    c->levels[i]->transform (rows[i].even, &matrix, c->n);
  expect_same_channels (c, "transform", rows);
  checkasm_release ();
}

static void
check_mix (const Case *c)
{
  const size_t n_lines =
      c->width == 1 ? GST_RAW_MIX_MAX_LINES : 1 + c->width % MAX_MIXED_LINES;
  const int32_t offset = ((int32_t) (checkasm_random () % 3) - 1) * 32768;
  int16_t *weights = (int16_t *) output_words (c, n_lines);
  const uint16_t *lines[GST_RAW_MIX_MAX_LINES];
  uint16_t *dst[2];

  fill_weights (weights, n_lines);
  for (size_t k = 0; k < n_lines; k++)
    lines[k] = input_words (c, c->n);
  for (int i = 0; i < 2; i++) {
    dst[i] = output_words (c, c->n);
    c->levels[i]->mix (dst[i], lines, weights, n_lines, offset, c->n);
  }
  expect_same (c, "mix", dst, c->n);
  checkasm_release ();
}

static void
check_subtract_infrared (const Case *c)
{
  GstRawInfrared params = { .glare = { 60000, 12 * GST_RAW_GAIN_ONE } };
  const GstRawChannels in = input_channels (c);
  const GstRawChannels rows[2] = { in, copy_channels (c, &in) };

  for (int k = 0; k < 3; k++) {
    params.share[k].gain = random_scale ().gain % (2 * GST_RAW_GAIN_ONE);
    params.balance[k].gain = random_scale ().gain;
  }
  for (uint32_t k = checkasm_random () % 3; k > 0; k--)
    params.share[k] = params.share[0];
  for (int i = 0; i < 2; i++) {
    uint16_t *const *rgb = rows[i].even;

    c->levels[i]->subtract_infrared (rgb,
        (const uint16_t *[]){ rgb[0], rgb[1], rgb[2], rows[i].odd[0] }, &params,
        c->n);
  }
  expect_same_channels (c, "subtract_infrared", rows);
  checkasm_release ();
}

static void
check_join (const Case *c, GstRawLayout layout)
{
  const size_t size = c->width * gst_raw_layout_pixel_bytes (layout);
  const GstRawChannels in = input_channels (c);
  uint8_t *dst[2];

  for (int i = 0; i < 2; i++) {
    dst[i] = checkasm_alloc (size, c->at_start);
    c->levels[i]->join[layout](dst[i], &in, c->width);
  }
  expect_same_bytes (c, "join, layout", layout, dst, size);

  if (layout == GST_RAW_LAYOUT_CCCX8 && c->levels[1]->join_curved) {
    const GstRawParabolas pieces = random_curve ();

    c->levels[1]->join_curved (dst[1], &in, &pieces, &(GstRawPrefetch){ 0 },
        c->width);
    for (int k = 0; k < 3; k++) {
      c->levels[0]->curve (in.even[k], &pieces, c->n);
      c->levels[0]->curve (in.odd[k], &pieces, c->n);
    }
    c->levels[0]->join[layout](dst[0], &in, c->width);
    expect_same_bytes (c, "join_curved", 0, dst, size);
  }
  checkasm_release ();
}

static void
check_yuv (const Case *c)
{
  const GstRawChannels top = input_channels (c), bottom = input_channels (c);
  GstRawChroma chroma = { { &top, &bottom }, checkasm_random () % 2 };
  uint8_t *luma[2], *narrowed[2];
  uint16_t *cb[2], *cr[2];

  checkasm_fill (&chroma.cb, sizeof (chroma.cb), CHECKASM_RANDOM);
  checkasm_fill (&chroma.cr, sizeof (chroma.cr), CHECKASM_RANDOM);
  for (int i = 0; i < 2; i++) {
    luma[i] = checkasm_alloc (c->width, c->at_start);
    c->levels[i]->luma (luma[i], &top, &chroma.cb, c->width);
    cb[i] = output_words (c, c->n);
    cr[i] = output_words (c, c->n);
    c->levels[i]->chroma (cb[i], cr[i], &chroma, c->n);
    narrowed[i] = checkasm_alloc (c->n - 1, c->at_start);
    c->levels[i]->narrow (narrowed[i], top.even[0], c->n - 1);
  }
  expect_same_bytes (c, "luma", 0, luma, c->width);
  expect_same (c, "chroma, Cb", cb, c->n);
  expect_same (c, "chroma, Cr", cr, c->n);
  expect_same_bytes (c, "narrow", 0, narrowed, c->n - 1);
  checkasm_release ();
}

static void
check_case (const Case *c)
{
  check_split (c, false);
  check_split (c, true);
  for (GstRawDemosaic method = 0; method < GST_RAW_N_DEMOSAICS; method++)
    check_demosaic (c, method);
  check_tones (c, input_words (c, c->n));
  check_transform (c);
  check_mix (c);
  check_subtract_infrared (c);
  for (GstRawLayout layout = 0; layout < GST_RAW_N_LAYOUTS; layout++)
    check_join (c, layout);
  check_yuv (c);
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
    c.n = ((c.width + 1) / 2 + block - 1) / block * block;
    for (int run = 0; run < 2 * CHECKASM_N_FILLS; run++) {
      c.fill = run / 2;
      c.at_start = run % 2;
      check_case (&c);
    }
  }
  check_every_tone (c);
  check_case (&(Case){ { c.levels[0], c.levels[1] }, 2303, 1152 });
}
