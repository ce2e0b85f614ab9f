/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "kernel-timing.h"

#include <math.h>

/* Drivers round their pixel rates, which makes 59.997 of 60. */
#define RATE_TOLERANCE 0.001

/* How far two accounts of the line time may differ. */
#define LINE_TIME_TOLERANCE 0.02

/* 0 if the driver does not say. */
static gdouble
get_frame_interval_us (GstAmsV4l2Camera *camera)
{
  struct v4l2_subdev_frame_interval query = {
    .pad = camera->route ? camera->route->sensor_pad : 0
  };

  if (GST_AMS_V4L2_TRY (camera->controls, VIDIOC_SUBDEV_G_FRAME_INTERVAL,
          &query) ||
      !query.interval.denominator)
    return 0;
  return 1e6 * query.interval.numerator / query.interval.denominator;
}

static gdouble
get_pixel_line_time_us (GstAmsV4l2Node *node, guint width)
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

/* Returns where the line time came from. */
static const gchar *
find_line_time (GstAmsKernelTiming *timing, const GstAmsKernelDriver *driver,
    gdouble by_interval_us, gdouble by_pixels_us)
{
  const GstAmsKernelTable *table =
      gst_ams_kernel_driver_find_table (driver, timing->depth);

  if (table && table->line_time_us > 0) {
    timing->line_time_us = table->line_time_us;
    return "the driver's register table";
  }
  timing->is_in_doubt = by_interval_us > 0 && by_pixels_us > 0 &&
      fabs (by_pixels_us / by_interval_us - 1) > LINE_TIME_TOLERANCE;
  timing->line_time_us = by_interval_us > 0 ? by_interval_us : by_pixels_us;
  if (driver->usual_line_time_us > 0 &&
      (timing->is_in_doubt || timing->line_time_us <= 0)) {
    timing->line_time_us = driver->usual_line_time_us;
    return "what is usual for the sensor";
  }
  return by_interval_us > 0 ? "the frame interval" : "the pixel rate";
}

gboolean
gst_ams_kernel_timing_read (GstAmsKernelTiming *timing,
    GstAmsV4l2Camera *camera, const GstAmsKernelDriver *driver, GError **error)
{
  GstAmsV4l2Node *node = camera->controls;
  gint height = timing->size.height;
  struct v4l2_query_ext_ctrl vblank = { 0 };
  const gchar *origin;
  gdouble interval_us;

  timing->has_vblank =
      gst_ams_v4l2_node_query_control (node, V4L2_CID_VBLANK, &vblank) &&
      !gst_ams_v4l2_node_set_control (node, V4L2_CID_VBLANK,
          vblank.default_value);
  interval_us = get_frame_interval_us (camera);
  origin = find_line_time (timing, driver,
      timing->has_vblank
          ? interval_us / (gdouble) (height + vblank.default_value)
          : 0,
      driver->pixel_rate_is_wrong
          ? 0
          : get_pixel_line_time_us (node, timing->size.width));
  if (timing->line_time_us <= 0) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The driver of '%s' does not tell its line time, which is the unit of "
        "its exposure. Use control=none, or control=i2c.",
        camera->video->path);
    return FALSE;
  }

  /* Blanking that does not add up to the interval is there only for show. */
  timing->has_vblank &= !timing->is_in_doubt;
  timing->min_lines = timing->max_lines =
      lround (interval_us / timing->line_time_us);
  if (timing->has_vblank) {
    timing->min_lines = height + CLAMP (vblank.minimum, 0, G_MAXINT / 2);
    timing->max_lines = height + CLAMP (vblank.maximum, 0, G_MAXINT / 2);
  }
  GST_AMS_INFO (node->host,
      "%ux%u at %u bits: %d to %d lines of %.3f us, going by %s%s",
      timing->size.width, height, timing->depth, timing->min_lines,
      timing->max_lines, timing->line_time_us, origin,
      timing->is_in_doubt ? "; the controls contradict one another" : "");
  return TRUE;
}

static GstAmsRate
to_rate (const GstAmsKernelTiming *timing, gint lines,
    gdouble (*inward) (gdouble))
{
  gdouble rate = MIN (1e6 / (timing->line_time_us * lines), 1e6);

  if (fabs (rate - round (rate)) <= rate * RATE_TOLERANCE)
    return (GstAmsRate){ (gint) round (rate), 1 };
  return (GstAmsRate){ MAX ((gint) inward (rate * 100), 1), 100 };
}

void
gst_ams_kernel_timing_get_rates (const GstAmsKernelTiming *timing,
    GstAmsMode *mode)
{
  GstAmsRate usual = { GST_AMS_KERNEL_USUAL_FPS, 1 }, min = { 0, 1 },
             max = { 0, 1 };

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
      ? round (1e6 * info->fps_d / info->fps_n / timing->line_time_us)
      : 0;

  return (gint) CLAMP (lines, timing->min_lines, timing->max_lines);
}
