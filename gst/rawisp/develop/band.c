/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "band.h"

#include <string.h>

#define BLOCK GST_RAW_DEVELOP_BLOCK
#define PERIOD GST_RAW_RGBIR_PERIOD

enum {
  RED,
  GREEN,
  BLUE,
  INFRARED,
  N_COLORS
};

typedef guint16 *HalfLines[N_COLORS];

/* A row of the picture, between two stages. */
typedef struct {
  const guint16 *halves[2][3];
  guint n_channels;
} Row;

/* All memory is in lines, each for the pixels of one phase of one row: every
 * second column, or for an RGB-IR mosaic every fourth. */
typedef struct {
  const GstRawDevelopJob *job;
  const GstRawInfo *info;
  const GstRawDevelopKernels *kernels;
  gint reach; /* of the interpolation */
  guint n_phases;
  gsize n_half, n_quarter; /* pixels, in whole blocks */
  gsize in_bytes, out_bytes; /* of a row */

  /* The mosaic from `reach` rows up to as many down. */
  guint16 *window[GST_RAW_RGBIR_SPAN][PERIOD];
  /* A stage writes the set that the one before it did not. */
  HalfLines sets[2][2];
  guint last_set;
  guint16 *quarters[2];
} Work;

static gsize
whole_blocks (gsize n)
{
  return (n + BLOCK - 1) / BLOCK * BLOCK;
}

static guint16 *
take_line (const GstRawRows *lines, guint *n_taken)
{
  return gst_raw_rows_get (lines, (*n_taken)++) + BLOCK;
}

/* A block before and after each line holds the pixels beyond the edges. */
static void
lay_out_lines (Work *work, GstRawDevelopBand *band)
{
  guint n_rows = 2 * work->reach + 1;
  guint n_lines = n_rows * work->n_phases + 2 * 2 * N_COLORS + 2, n_taken = 0;
  gsize size_before = band->lines.size;

  gst_raw_rows_reserve (&band->lines, work->n_half + 2 * BLOCK, n_lines);
  /* The kernels run to the end of the last block. */
  if (band->lines.size != size_before)
    memset (gst_raw_rows_get (&band->lines, 0), 0, band->lines.size);

  for (guint y = 0; y < n_rows; y++) {
    for (guint phase = 0; phase < work->n_phases; phase++)
      work->window[y][phase] = take_line (&band->lines, &n_taken);
  }
  for (guint i = 0; i < 2 * 2 * N_COLORS; i++)
    work->sets[i / N_COLORS / 2][i / N_COLORS % 2][i % N_COLORS] =
        take_line (&band->lines, &n_taken);
  work->quarters[0] = take_line (&band->lines, &n_taken);
  work->quarters[1] = take_line (&band->lines, &n_taken);
}

static void
work_init (Work *work, GstRawDevelopBand *band)
{
  const GstRawInfo *info = &band->job->in->info;

  *work = (Work){ .job = band->job,
    .info = info,
    .kernels = &gst_raw_kernels ()->develop,
    .n_phases = 2,
    .n_half = whole_blocks ((info->width + 1) / 2),
    .n_quarter = whole_blocks ((info->width + 3) / 4) };
  work->in_bytes = gst_raw_info_row_bytes (info);
  work->out_bytes =
      info->width * gst_raw_layout_pixel_bytes (band->job->layout);

  if (info->mosaic == GST_RAW_MOSAIC_RGBIR) {
    work->reach = GST_RAW_RGBIR_REACH;
    work->n_phases = PERIOD;
  } else if (info->mosaic != GST_RAW_MOSAIC_MONO) {
    work->reach = work->job->method == GST_RAW_DEMOSAIC_GRADIENT ? 2 : 1;
  }
  lay_out_lines (work, band);
}

/* The row or column that stands in for one beyond the edge. It has the same
 * colours, if the frame is large enough to have such a one. */
static guint
fold (const Work *work, gint i, gint size)
{
  if (work->info->mosaic == GST_RAW_MOSAIC_RGBIR) {
    i += i < 0 ? PERIOD : i >= size ? -PERIOD : 0;
  } else {
    i = ABS (i);
    i = i < size ? i : ABS (2 * (size - 1) - i);
  }
  return CLAMP (i, 0, size - 1);
}

static guint16 *
pixel_at (const Work *work, guint16 *const *phases, gint x)
{
  /* Rounds down on the left of the frame too. */
  return phases[x & (work->n_phases - 1)] + (x >> (work->n_phases / 2));
}

static void
extend_edges (const Work *work, guint16 *const *phases)
{
  gint width = work->info->width;

  for (gint i = 0; i < work->reach; i++) {
    *pixel_at (work, phases, -1 - i) =
        *pixel_at (work, phases, fold (work, -1 - i, width));
    *pixel_at (work, phases, width + i) =
        *pixel_at (work, phases, fold (work, width + i, width));
  }
}

/* Moves the window down by a row, so that it ends with row y. */
static void
read_row (Work *work, gint y)
{
  static const GstRawScale unchanged[2] = { { 0, GST_RAW_GAIN_ONE },
    { 0, GST_RAW_GAIN_ONE } };
  const GstRawDevelopJob *job = work->job;
  guint16 **phases = work->window[2 * work->reach], *oldest[PERIOD];
  guint16 *halves[2];
  guint row = fold (work, y, work->info->height);

  memcpy (oldest, work->window[0], sizeof (oldest));
  memmove (work->window[0], work->window[1], 2 * work->reach * sizeof (oldest));
  memcpy (phases, oldest, sizeof (oldest));

  for (guint h = 0; h < 2; h++)
    halves[h] = work->n_phases == 2 ? phases[h] : work->quarters[h];
  (work->info->packing == GST_RAW_PACKING_8
          ? work->kernels->split8
          : work->kernels->split16) (halves[0], halves[1],
      gst_raw_frame_row (job->in, row), job->scales[row % 2],
      work->info->width);

  for (guint h = 0; h < 2; h++) {
    if (job->mosaic_curve)
      gst_raw_curve_apply (job->mosaic_curve, halves[h], halves[h],
          work->n_half);
    if (work->n_phases == PERIOD)
      work->kernels->split16 (phases[h], phases[h + 2], halves[h], unchanged,
          work->n_half);
  }
  extend_edges (work, phases);
}

/* The lines for the output of the next stage, by half and channel. */
static HalfLines *
next_set (Work *work)
{
  work->last_set ^= 1;
  return work->sets[work->last_set];
}

static void
find_neighbours (GstRawNeighbours *in, const Work *work, guint y, guint half)
{
  const GstRawDevelopJob *job = work->job;

  in->next_input = (guintptr) gst_raw_frame_row (job->in, y) +
      (work->reach + 1) * work->info->stride + half * work->in_bytes / 2;
  in->next_output =
      (guintptr) gst_raw_frame_row (job->out, y) + half * work->out_bytes / 2;
  for (gint dy = -2; dy <= 2; dy++) {
    guint16 *const *row =
        work->window[work->reach + CLAMP (dy, -work->reach, work->reach)];

    in->column[2 + dy] = row[half];
    if (ABS (dy) <= 1)
      in->beside[1 + dy] = half ? row[0] : row[1] - 1;
  }
}

static void
interpolate_bayer (Work *work, Row *row, guint y)
{
  HalfLines *out = next_set (work);
  guint green = gst_raw_info_color_at (work->info, 0, y) == 'G' ? 0 : 1;
  guint color = 1 - green;
  guint own = gst_raw_info_color_at (work->info, color, y) == 'R' ? RED : BLUE;
  guint opposite = RED + BLUE - own;
  GstRawNeighbours around_color, around_green;

  find_neighbours (&around_color, work, y, color);
  find_neighbours (&around_green, work, y, green);
  row->n_channels = 3;

  work->kernels->at_color[work->job->method](out[color][0], out[color][1],
      &around_color, work->n_half);
  row->halves[color][own] = around_color.column[2];
  row->halves[color][GREEN] = out[color][0];
  row->halves[color][opposite] = out[color][1];

  work->kernels->at_green[work->job->method](out[green][0], out[green][1],
      &around_green, work->n_half);
  row->halves[green][own] = out[green][0];
  row->halves[green][GREEN] = around_green.column[2];
  row->halves[green][opposite] = out[green][1];
}

/* One colour of a half row, which is made of two of the tile's columns. */
static void
interpolate_rgbir_half (Work *work, guint16 *out, guint y, guint half,
    guint color)
{
  const GstRawChannels quarters = { { work->quarters[0] },
    { work->quarters[1] } };

  for (guint q = 0; q < 2; q++) {
    gint x = half + 2 * q;
    const GstRawTaps *taps = &work->job->taps[y % PERIOD * PERIOD + x][color];
    const guint16 *rows[GST_RAW_RGBIR_MAX_TAPS];

    for (guint k = 0; k < taps->n; k++)
      rows[k] = pixel_at (work, work->window[work->reach + taps->dy[k]],
          x + taps->dx[k]);
    work->kernels->mix (work->quarters[q], rows, taps->weights, taps->n,
        work->n_quarter);
  }
  work->kernels->join[GST_RAW_LAYOUT_C16](out, &quarters, work->n_half);
}

static void
interpolate_rgbir (Work *work, Row *row, guint y)
{
  HalfLines *out = next_set (work);

  row->n_channels = work->job->is_gray ? 1 : 3;
  for (guint h = 0; h < 2; h++) {
    interpolate_rgbir_half (work, out[h][INFRARED], y, h, INFRARED);
    if (work->job->is_gray) {
      row->halves[h][0] = out[h][INFRARED];
      continue;
    }
    for (guint c = RED; c <= BLUE; c++) {
      interpolate_rgbir_half (work, out[h][c], y, h, c);
      row->halves[h][c] = out[h][c];
    }
    work->kernels->subtract_infrared (out[h], out[h][INFRARED],
        &work->job->infrared, work->n_half);
  }
}

static void
interpolate (Work *work, Row *row, guint y)
{
  if (work->info->mosaic == GST_RAW_MOSAIC_MONO)
    *row = (Row){ { { work->window[0][0] }, { work->window[0][1] } }, 1 };
  else if (work->info->mosaic == GST_RAW_MOSAIC_RGBIR)
    interpolate_rgbir (work, row, y);
  else
    interpolate_bayer (work, row, y);
}

/* Squares the row if there is no curve. */
static void
map_tones (Work *work, Row *row, const GstRawCurve *curve)
{
  HalfLines *out = next_set (work);

  for (guint h = 0; h < 2; h++) {
    for (guint c = 0; c < row->n_channels; c++) {
      if (curve)
        gst_raw_curve_apply (curve, out[h][c], row->halves[h][c], work->n_half);
      else
        work->kernels->square (out[h][c], row->halves[h][c], work->n_half);
      row->halves[h][c] = out[h][c];
    }
  }
}

static void
mix_channels (Work *work, Row *row, const gint16 (*weights)[3], guint n_out)
{
  HalfLines *out = next_set (work);

  for (guint h = 0; h < 2; h++) {
    for (guint c = 0; c < n_out; c++)
      work->kernels->mix (out[h][c], row->halves[h], weights[c], 3,
          work->n_half);
    for (guint c = 0; c < n_out; c++)
      row->halves[h][c] = out[h][c];
  }
  row->n_channels = n_out;
}

static void
write_row (const Work *work, const Row *row, guint y)
{
  const GstRawDevelopJob *job = work->job;
  GstRawChannels channels;

  for (guint i = 0; i < 3; i++) {
    guint c = job->blue_first ? BLUE - i : i;

    channels.even[i] = row->halves[0][MIN (c, row->n_channels - 1)];
    channels.odd[i] = row->halves[1][MIN (c, row->n_channels - 1)];
  }
  work->kernels->join[job->layout](gst_raw_frame_row (job->out, y), &channels,
      work->info->width);
}

static void
develop_row (Work *work, guint y)
{
  /* ITU-R BT.709, whose primaries sRGB has. */
  static const gint16 luma[1][3] = { { 871, 2929, 296 } };
  const GstRawDevelopJob *job = work->job;
  Row row;

  work->last_set = 0;
  interpolate (work, &row, y);
  if (job->has_square)
    map_tones (work, &row, NULL);
  if (job->has_matrix)
    mix_channels (work, &row, job->matrix, 3);
  if (job->picture_curve)
    map_tones (work, &row, job->picture_curve);
  if (row.n_channels > gst_raw_layout_channels (job->layout))
    mix_channels (work, &row, luma, 1);
  write_row (work, &row, y);
}

void
gst_raw_develop_band_run (GstRawDevelopBand *band)
{
  Work work;

  work_init (&work, band);
  for (gint dy = -work.reach; dy < work.reach; dy++)
    read_row (&work, (gint) band->first_row + dy);
  for (guint y = band->first_row; y < band->end_row; y++) {
    read_row (&work, (gint) y + work.reach);
    develop_row (&work, y);
  }
}

void
gst_raw_develop_band_clear (GstRawDevelopBand *band)
{
  gst_raw_rows_clear (&band->lines);
  *band = (GstRawDevelopBand){ 0 };
}
