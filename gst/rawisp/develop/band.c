/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "band.h"
#include "rgbir.h"

#include <gst/rawsensor/kernels/kernels.h>

/* A Bayer window, and two rows of three channels. */
#define BAYER_HALF_LINES (5 * 2)
#define ROW_HALF_LINES (2 * 3 * 2)

#define PREFETCH_LEAD_BYTES 1024

typedef struct {
  GstRawBand *band;
  const GstRawDevelopJob *job;
  const GstRawDevelopKernels *kernels;
  GstVideoFrame *picture;
  GstRawLines lines;
  gsize length; /* of a half row */
  GstRawChannels rows[2]; /* by the parity of the row */
} Work;

static gsize
count_scratch_words (const GstRawInfo *info)
{
  const gsize half = gst_raw_line_words (info->width, 2);

  if (info->mosaic != GST_RAW_MOSAIC_RGBIR)
    return (BAYER_HALF_LINES + ROW_HALF_LINES) * half;
  return (GST_RAW_RGBIR_HALF_LINES + ROW_HALF_LINES) * half +
      GST_RAW_RGBIR_QUARTER_LINES *
      gst_raw_line_words (info->width, GST_RAW_RGBIR_PERIOD);
}

/* Only chroma needs a row to outlast the next. */
static void
take_rows (Work *work)
{
  for (guint i = 0; i < 2; i++) {
    GstRawChannels *row = &work->rows[i];

    if (i > 0 && !work->job->format.is_yuv) {
      *row = work->rows[0];
      break;
    }
    for (guint c = 0; c < 3; c++) {
      gboolean is_new = c == 0 || !work->job->is_gray;

      row->even[c] =
          is_new ? gst_raw_lines_take (&work->lines, 2) : row->even[0];
      row->odd[c] = is_new ? gst_raw_lines_take (&work->lines, 2) : row->odd[0];
    }
  }
}

static GstRawPrefetch
plan_prefetch (const Work *work, guint y)
{
  return (GstRawPrefetch){ gst_raw_band_find_next_input (work->band),
    (guintptr) gst_raw_picture_row (work->picture, 0, y) + PREFETCH_LEAD_BYTES,
    gst_raw_layout_pixel_bytes (work->job->format.layout) };
}

static void
apply_matrix (const Work *work, guint16 *const *lines)
{
  const GstRawDevelopJob *job = work->job;

  for (guint c = 0; c < 3 && job->has_square; c++)
    work->kernels->square (lines[c], work->length);
  work->kernels->transform (lines, &job->matrix, work->length);
}

static void
finish_row (const Work *work, guint y)
{
  const GstRawDevelopJob *job = work->job;
  const GstRawChannels *row = &work->rows[y % 2];
  const GstRawCurve *curve = job->picture_curve;

  if (job->has_matrix) {
    apply_matrix (work, row->even);
    apply_matrix (work, row->odd);
  }
  if (curve && !curve->table && job->format.layout == GST_RAW_LAYOUT_CCCX8) {
    const GstRawPrefetch prefetch = plan_prefetch (work, y);

    work->kernels->join_curved (gst_raw_picture_row (work->picture, 0, y), row,
        &curve->pieces, &prefetch, job->info.width);
    return;
  }
  for (guint c = 0; c < (job->is_gray ? 1 : 3) && curve; c++) {
    gst_raw_curve_apply (curve, row->even[c], work->length);
    gst_raw_curve_apply (curve, row->odd[c], work->length);
  }
  gst_raw_picture_write_row (&job->format, work->picture, y, work->rows);
}

static void
develop_mono (Work *work)
{
  GstRawWindow window;

  gst_raw_window_init (&window, &work->lines, 1, 2);
  for (guint i = 0; i < 2 * 3; i++) {
    work->rows[i / 3].even[i % 3] = window.rows[0][0];
    work->rows[i / 3].odd[i % 3] = window.rows[0][1];
  }
  for (guint y = work->band->first_row; y < work->band->end_row; y++) {
    gst_raw_window_read_row (&window, work->band, y);
    finish_row (work, y);
  }
}

static GstRawBayerRows
describe_bayer_row (const GstRawDevelopJob *job, guint y)
{
  const gboolean green_is_even =
      gst_raw_info_color_at (&job->info, 0, y) == 'G';

  return (GstRawBayerRows){ .green_is_even = green_is_even,
    .color_is_last = gst_raw_info_color_at (&job->info, green_is_even, y) ==
        (job->format.blue_first ? 'R' : 'B') };
}

static void
point_to_window (GstRawBayerRows *in, const GstRawWindow *window)
{
  const gint reach = window->n_rows / 2;

  for (gint dy = -2; dy <= 2; dy++) {
    guint16 *const *row = window->rows[reach + CLAMP (dy, -reach, reach)];

    in->even[2 + dy] = row[0];
    in->odd[2 + dy] = row[1];
  }
}

static void
develop_bayer (Work *work)
{
  const GstRawDevelopJob *job = work->job;
  const gint reach = job->method == GST_RAW_DEMOSAIC_GRADIENT ? 2 : 1;
  const gboolean is_direct = !job->has_matrix &&
      job->format.layout == GST_RAW_LAYOUT_CCCX8 &&
      work->kernels->demosaic_joined[job->method];
  GstRawBayerRows by_parity[2] = { describe_bayer_row (job, 0),
    describe_bayer_row (job, 1) };
  GstRawWindow window;

  gst_raw_window_init (&window, &work->lines, 2 * reach + 1, 2);
  take_rows (work);
  for (gint dy = -reach; dy < reach; dy++)
    gst_raw_window_read_row (&window, work->band,
        (gint) work->band->first_row + dy);

  for (guint y = work->band->first_row; y < work->band->end_row; y++) {
    GstRawBayerRows *in = &by_parity[y % 2];

    gst_raw_window_read_row (&window, work->band, (gint) y + reach);
    point_to_window (in, &window);
    in->prefetch = plan_prefetch (work, y);
    if (is_direct) {
      work->kernels->demosaic_joined[job->method](
          gst_raw_picture_row (work->picture, 0, y), in, job->info.width);
    } else {
      work->kernels->demosaic[job->method](&work->rows[y % 2], in,
          work->length);
      finish_row (work, y);
    }
  }
}

static void
develop_rgbir (Work *work)
{
  GstRawRgbir rgbir;

  gst_raw_rgbir_begin (&rgbir, work->band, &work->lines);
  take_rows (work);
  for (guint y = work->band->first_row; y < work->band->end_row; y++) {
    gst_raw_rgbir_make_row (&rgbir, y, &work->rows[y % 2]);
    finish_row (work, y);
  }
}

static void
make_picture (GstRawBand *band, GstVideoFrame *picture)
{
  const GstRawDevelopJob *job = band->data;
  guint16 *scratch = band->scratch;
  Work work = { .band = band,
    .job = job,
    .kernels = &gst_raw_kernels ()->develop,
    .picture = picture,
    .lines = { scratch, scratch + count_scratch_words (&job->info),
        job->info.width },
    .length = gst_raw_line_length (job->info.width, 2) };

  if (job->info.mosaic == GST_RAW_MOSAIC_MONO)
    develop_mono (&work);
  else if (job->info.mosaic == GST_RAW_MOSAIC_RGBIR)
    develop_rgbir (&work);
  else
    develop_bayer (&work);
}

GstRawStep
gst_raw_develop_step (GstRawDevelopJob *job)
{
  return (GstRawStep){ .name = "develop",
    .data = job,
    .scratch_size = count_scratch_words (&job->info) * sizeof (guint16),
    .make_picture = make_picture };
}
