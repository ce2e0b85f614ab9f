/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "kernel-timing.h"

#include <math.h>

#define USUAL_RATE 30

/* Drivers round their pixel rates, which makes 59.997 of 60. */
#define RATE_TOLERANCE 0.001

/* In µs, or 0 if the driver does not say. */
static gdouble
get_frame_interval (GstAmsV4l2Camera *camera)
{
  struct v4l2_subdev_frame_interval query = {
    .pad = camera->route ? camera->route->sensor_pad : 0
  };

  if (gst_ams_v4l2_node_try (camera->controls, VIDIOC_SUBDEV_G_FRAME_INTERVAL,
          &query) ||
      !query.interval.denominator)
    return 0;
  return 1e6 * query.interval.numerator / query.interval.denominator;
}

static gdouble
get_line_time (GstAmsV4l2Node *node, guint width)
{
  gint64 pixel_rate;
  gint32 hblank;

  if (gst_ams_v4l2_node_get_control64 (node, V4L2_CID_PIXEL_RATE,
          &pixel_rate) ||
      gst_ams_v4l2_node_get_control (node, V4L2_CID_HBLANK, &hblank) ||
      pixel_rate <= 0)
    return 0;
  return 1e6 * ((gdouble) width + hblank) / (gdouble) pixel_rate;
}

gboolean
gst_ams_kernel_timing_measure (GstAmsKernelTiming *timing,
    GstAmsV4l2Camera *camera, const GstAmsKernelDriver *driver, GError **error)
{
  GstAmsV4l2Request request = { .size = timing->size,
    .format = gst_ams_v4l2_offer_find (&camera->offer, timing->depth,
        GST_RAW_MOSAIC_MONO) };
  gint height = timing->size.height;
  struct v4l2_query_ext_ctrl vblank = { 0 };
  gdouble interval;

  request.storage = gst_ams_v4l2_camera_choose_storage (camera, request.format,
      GST_AMS_V4L2_PACKED);
  if (!gst_ams_v4l2_camera_set_format (camera, &request, error))
    return FALSE;

  timing->has_vblank = gst_ams_v4l2_node_query_control (camera->controls,
                           V4L2_CID_VBLANK, &vblank) &&
      !gst_ams_v4l2_node_set_control (camera->controls, V4L2_CID_VBLANK,
          vblank.default_value);
  interval = get_frame_interval (camera);

  /* The interval comes first, as sc132gs has a wrong pixel rate. */
  if (interval > 0 && timing->has_vblank)
    timing->line_time = interval / (gdouble) (height + vblank.default_value);
  else
    timing->line_time = get_line_time (camera->controls, timing->size.width);
  if (timing->line_time <= 0)
    timing->line_time = driver->line_time;
  if (timing->line_time <= 0) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The driver of '%s' does not tell its line time, which is the unit of "
        "its exposure. Use control=none, or control=i2c.",
        camera->video->path);
    return FALSE;
  }

  timing->min_lines = timing->max_lines = lround (interval / timing->line_time);
  if (timing->has_vblank) {
    timing->min_lines = height + CLAMP (vblank.minimum, 0, G_MAXINT / 2);
    timing->max_lines = height + CLAMP (vblank.maximum, 0, G_MAXINT / 2);
  }
  return TRUE;
}

static GstAmsRate
to_rate (const GstAmsKernelTiming *timing, gint lines,
    gdouble (*inward) (gdouble))
{
  gdouble rate = MIN (1e6 / (timing->line_time * lines), 1e6);

  if (fabs (rate - round (rate)) <= rate * RATE_TOLERANCE)
    return (GstAmsRate){ (gint) round (rate), 1 };
  return (GstAmsRate){ MAX ((gint) inward (rate * 100), 1), 100 };
}

void
gst_ams_kernel_timing_get_rates (const GstAmsKernelTiming *timing,
    GstAmsMode *mode)
{
  GstAmsRate usual = { USUAL_RATE, 1 }, min = { 0, 1 }, max = { 0, 1 };

  if (timing->min_lines > 0) {
    max = to_rate (timing, timing->min_lines, floor);
    min = to_rate (timing, timing->max_lines, ceil);
  }
  if (gst_util_fraction_compare (min.n, min.d, max.n, max.d) > 0)
    min = max;
  if (gst_util_fraction_compare (usual.n, usual.d, max.n, max.d) > 0)
    usual = max;
  if (gst_util_fraction_compare (usual.n, usual.d, min.n, min.d) < 0)
    usual = min;
  mode->min_rate = min;
  mode->max_rate = max;
  mode->default_rate = usual;
}

gint
gst_ams_kernel_timing_get_lines (const GstAmsKernelTiming *timing,
    const GstRawInfo *info)
{
  gdouble lines = info->fps_n
      ? round (1e6 * info->fps_d / info->fps_n / timing->line_time)
      : 0;

  return (gint) CLAMP (lines, timing->min_lines, timing->max_lines);
}
