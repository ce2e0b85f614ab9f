/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's data path, from the converters to the statistics packet. */

#include "config.h"

#include "model-private.h"

#include <string.h>

#define ARRAY_WIDTH 1600
#define MAX_WIDTH 2048 /* that HSIZE can ask for */
#define N_BINS 32

typedef struct {
  Mira220ModelStages stages;
  guint16 *counts;
  guint width;
  guint height;
  guint depth;
  guint full_scale;
} Picture;

static guint
scatter (guint32 value, guint range)
{
  value = (value ^ value >> 15) * 0x9E3779B1u;
  return ((value ^ value >> 13) * 0x85EBCA6Bu >> 16) % range;
}

/* What CDS and row noise correction would have removed. */
static void
add_offsets (const Picture *picture)
{
  const Mira220ModelStages *stages = &picture->stages;
  guint16 *count = picture->counts;

  for (guint y = 0; y < picture->height; y++) {
    guint row = stages->row_noise * scatter (stages->seed << 12 ^ y, 32);

    for (guint x = 0; x < picture->width; x++, count++) {
      guint offset = row + stages->column_noise * scatter (x, 128);

      *count =
          MIN (*count + (offset >> (12 - picture->depth)), picture->full_scale);
    }
  }
}

static void
blank_unpowered_columns (const Picture *picture, const GstAmsMiraFrame *frame)
{
  gint first = (ARRAY_WIDTH - (gint) picture->stages.powered_columns) / 2;

  for (gint x = 0; x < (gint) picture->width; x++) {
    gint column = frame->x + (frame->hflip ? (gint) picture->width - 1 - x : x);

    if (column >= first && column < ARRAY_WIDTH - first)
      continue;
    for (guint y = 0; y < picture->height; y++)
      picture->counts[y * picture->width + x] = 0;
  }
}

/* The datasheet names the patterns, but gives no formulas. */
static void
draw_test_pattern (const Picture *picture)
{
  guint kind = picture->stages.test_pattern >> 4 & 0x7;
  guint16 *count = picture->counts;

  for (guint y = 0; y < picture->height; y++) {
    for (guint x = 0; x < picture->width; x++) {
      guint value = kind & 0x4 ? 1u << x % picture->depth : y + (kind & 1) * x;

      *count++ = (kind == 0x5 ? ~value : value) & picture->full_scale;
    }
  }
}

/* Section 8.4.5. */
static guint
correct (const Picture *picture, guint a, guint v, guint w, guint x, guint y)
{
  const Mira220ModelStages *stages = &picture->stages;
  guint min = MIN (MIN (v, w), MIN (x, y));
  guint max = MAX (MAX (v, w), MAX (x, y));
  guint span = stages->limit_high_mode ? ~max & picture->full_scale : max;

  if (a >= min - (min >> stages->limit_low) &&
      a <= max + (span >> stages->limit_high))
    return a;
  switch (stages->correction >> 4 & 0x3) {
    case 0:
      return (v + w + x + y - min - max + 1) / 2;
    case 1:
      return (v + w + x + y + 2) / 4;
    case 2:
      return (MIN (v + w, x + y) + 1) / 2;
    default:
      return (MAX (v + w, x + y) + 1) / 2;
  }
}

/* The chip knows nothing of its colour filter: neighbours are adjacent. */
static void
correct_defects (const Picture *picture)
{
  gboolean along_row = picture->stages.correction & 0x02;
  guint width = picture->width;
  guint16 inputs[2][MAX_WIDTH];

  for (guint y = 0; y < picture->height; y++) {
    guint16 *row = picture->counts + y * width;
    const guint16 *in = memcpy (inputs[y % 2], row, width * sizeof (*row));
    const guint16 *above = inputs[(y + 1) % 2];

    if (along_row) {
      for (guint x = 2; x + 2 < width; x++) {
        row[x] = correct (picture, in[x], in[x - 2], in[x - 1], in[x + 1],
            in[x + 2]);
      }
    } else if (y > 0 && y + 1 < picture->height) {
      for (guint x = 1; x + 1 < width; x++) {
        row[x] = correct (picture, in[x], in[x - 1], in[x + 1], above[x],
            row[x + width]);
      }
    }
  }
}

/* Section 8.5.3, which leaves the byte order open. */
static gsize
gather_statistics (const Picture *picture, guint8 *packet)
{
  enum {
    MARKER,
    IDENTIFIER,
    BLACK,
    BINS,
    WHITE = BINS + N_BINS,
    N_WORDS
  };
  guint32 words[N_WORDS] = { [MARKER] = G_MAXUINT32 };
  guint step = 2 * picture->stages.statistics_ratio;

  for (guint y = 0; y < picture->height; y++) {
    const guint16 *row = picture->counts + y * picture->width;

    for (guint pair = 0; pair + 1 < picture->width; pair += step) {
      for (guint x = pair; x < pair + 2; x++) {
        guint count = MIN (row[x], picture->full_scale);

        words[BLACK] += count == 0;
        words[BINS + (count * N_BINS >> picture->depth)]++;
        words[WHITE] += count == picture->full_scale;
      }
    }
  }
  for (guint i = 0; i < N_WORDS; i++)
    mira220_model_store (packet + 4 * i, 4, words[i]);
  return sizeof (words);
}

gsize
mira220_model_process (const GstAmsMiraFrame *frame, guint16 *counts,
    guint width, guint height, guint8 embedded[GST_AMS_MIRA_MAX_EMBEDDED])
{
  Picture picture = { .counts = counts,
    .width = width,
    .height = height,
    .depth = frame->shot.depth,
    .full_scale = (1u << frame->shot.depth) - 1 };
  const Mira220ModelStages *stages = &picture.stages;

  memcpy (&picture.stages, frame->private_data, sizeof (picture.stages));
  if (stages->row_noise || stages->column_noise)
    add_offsets (&picture);
  blank_unpowered_columns (&picture, frame);
  if (stages->test_pattern & 0x01)
    draw_test_pattern (&picture);
  if (stages->correction & 0x01)
    correct_defects (&picture);
  return stages->statistics_ratio ? gather_statistics (&picture, embedded) : 0;
}
