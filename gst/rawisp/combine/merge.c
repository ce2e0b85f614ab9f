/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "merge.h"
#include "grouper.h"

#include <math.h>
#include <stdlib.h>

/* A sensor is no longer linear just below its white level. */
#define LINEAR_PART 0.875

gdouble
gst_raw_frame_sensitivity (const GstRawFrame *frame)
{
  const GstRawSensorValues *sensor = &frame->sensor;
  gdouble product =
      GST_RAW_SENSOR_HAS (sensor, EXPOSURE_TIME) ? sensor->exposure_time : 0;

  if (GST_RAW_SENSOR_HAS (sensor, ANALOGUE_GAIN))
    product *= sensor->analogue_gain;
  if (GST_RAW_SENSOR_HAS (sensor, DIGITAL_GAIN))
    product *= sensor->digital_gain;
  return isnormal (product) && product > 0 ? product : -1;
}

static guint
black_of (const GstRawFrame *frame)
{
  return GST_RAW_SENSOR_HAS (&frame->sensor, BLACK_LEVEL)
      ? MIN (frame->sensor.black_level, gst_raw_frame_white_level (frame))
      : 0;
}

static guint
span_of (const GstRawFrame *frame)
{
  return MAX (gst_raw_frame_white_level (frame) - black_of (frame), 1);
}

static GstRawExposureScale
make_scale (const GstRawFrame *frame, gdouble gain)
{
  guint32 fixed = llround (MIN (gain, G_MAXUINT16) * 65536);
  guint span = MIN (span_of (frame), 0xFFFF7FFFu / MAX (fixed, 1));
  guint linear_end = span * LINEAR_PART;
  /* The fade hides the seam where the exposures are not quite in proportion. */
  guint fade_bits = MAX (g_bit_storage (span), 4) - 3;

  return (GstRawExposureScale){ frame->info.shift, black_of (frame), span,
    fixed >> 16, fixed & 0xFFFF, linear_end - MIN (1u << fade_bits, linear_end),
    fade_bits };
}

static void
set_levels (GstRawFrame *out, guint white)
{
  gst_raw_frame_note_depth (out);
  GST_RAW_SENSOR_SET (&out->sensor, BLACK_LEVEL, black_level, 0);
  GST_RAW_SENSOR_SET (&out->sensor, WHITE_LEVEL, white_level, white);
}

void
gst_raw_subtract_ambient (GstRawFrame *out, const GstRawFrame *lit,
    const GstRawFrame *unlit, GstRawRows *scratch)
{
  const GstRawKernels *kernels = gst_raw_kernels ();
  const GstRawInfo *info = &lit->info;
  gdouble ratio = gst_raw_frame_sensitivity (lit) > 0 &&
          gst_raw_frame_sensitivity (unlit) > 0
      ? gst_raw_frame_sensitivity (lit) / gst_raw_frame_sensitivity (unlit)
      : 1;
  gboolean alike = ratio == 1 && black_of (lit) == black_of (unlit);
  const GstRawExposureScale scales[] = { make_scale (lit, 1),
    make_scale (unlit, ratio) };
  guint16 *first, *second;

  gst_raw_rows_reserve (scratch, info->width, 2);
  first = gst_raw_rows_get (scratch, 0);
  second = gst_raw_rows_get (scratch, 1);
  for (guint y = 0; y < info->height; y++) {
    const guint16 *a = gst_raw_frame_read_words (lit, y, first);
    const guint16 *b = gst_raw_frame_read_words (unlit, y, second);
    guint8 *row = gst_raw_frame_row (out, y);
    guint16 *to = info->packing == GST_RAW_PACKING_8 ? first : (guint16 *) row;

    if (alike) {
      kernels->correction.subtract (to, a, b, info->width, 0,
          span_of (lit) << info->shift);
    } else {
      kernels->combine.scale (first, a, info->width, &scales[0]);
      kernels->combine.scale (second, b, info->width, &scales[1]);
      kernels->correction.subtract (first, first, second, info->width, 0,
          G_MAXUINT16);
      kernels->correction.realign (to, first, info->width, 0, G_MAXUINT16,
          info->shift);
    }
    if (to == first)
      kernels->correction.narrow (row, first, info->width);
  }
  out->info.depth = info->depth;
  out->info.shift = info->shift;
  set_levels (out, span_of (lit));
}

static gint
compare_sensitivity (gconstpointer a, gconstpointer b)
{
  gdouble first = gst_raw_frame_sensitivity (*(const GstRawFrame *const *) a);
  gdouble second = gst_raw_frame_sensitivity (*(const GstRawFrame *const *) b);

  return (first > second) - (first < second);
}

void
gst_raw_merge_exposures (GstRawFrame *out, const GstRawFrame **frames,
    guint n_frames, GstRawRows *scratch)
{
  const GstRawCombineKernels *kernels = &gst_raw_kernels ()->combine;
  GstRawExposureScale scales[GST_RAW_MAX_GROUP];
  guint64 sequence = out->sensor.sequence;

  qsort (frames, n_frames, sizeof (*frames), compare_sensitivity);
  for (guint i = 0; i < n_frames; i++)
    scales[i] = make_scale (frames[i],
        (gdouble) G_MAXUINT16 / span_of (frames[0]) *
            gst_raw_frame_sensitivity (frames[0]) /
            gst_raw_frame_sensitivity (frames[i]));

  gst_raw_rows_reserve (scratch, out->info.width, 1);
  for (guint y = 0; y < out->info.height; y++) {
    for (guint i = 0; i < n_frames; i++)
      (i == 0 ? kernels->scale
              : kernels->merge) ((guint16 *) gst_raw_frame_row (out, y),
          gst_raw_frame_read_words (frames[i], y,
              gst_raw_rows_get (scratch, 0)),
          out->info.width, &scales[i]);
  }

  out->sensor = frames[0]->sensor;
  out->sensor.sequence = sequence;
  for (guint i = 1; i < n_frames; i++) {
    if (frames[i]->sensor.strobe != out->sensor.strobe)
      out->sensor.known &= ~GST_RAW_FIELD_STROBE;
  }
  out->sensor.known &= ~GST_RAW_FIELD_CONTEXT;
  set_levels (out, G_MAXUINT16);
}
