/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "rate.h"

#include <math.h>

#define MAX_INTERVALS 256
#define USUAL_FPS 30
#define TOLERANCE 0.01

static gdouble
to_double (GstAmsRate rate)
{
  return (gdouble) rate.n / rate.d;
}

static void
add_interval (GstAmsMode *mode, struct v4l2_fract interval)
{
  GstAmsRate rate = { interval.denominator, interval.numerator };

  if (rate.n <= 0 || rate.d <= 0)
    return;
  if (mode->max_rate.n == 0)
    mode->min_rate = mode->max_rate = mode->default_rate = rate;
  if (to_double (rate) < to_double (mode->min_rate))
    mode->min_rate = rate;
  if (to_double (rate) > to_double (mode->max_rate))
    mode->max_rate = rate;
  if (fabs (to_double (rate) - USUAL_FPS) <
      fabs (to_double (mode->default_rate) - USUAL_FPS))
    mode->default_rate = rate;
}

void
gst_ams_v4l2_rate_plan (GstAmsV4l2Camera *camera,
    const GstAmsV4l2Request *request, GstAmsMode *mode)
{
  for (guint i = 0; i < MAX_INTERVALS; i++) {
    struct v4l2_frmivalenum entry = { .index = i,
      .pixel_format = request->format->fourccs[request->storage],
      .width = request->size.width,
      .height = request->size.height };

    if (GST_AMS_V4L2_TRY (camera->video, VIDIOC_ENUM_FRAMEINTERVALS, &entry))
      break;
    if (entry.type == V4L2_FRMIVAL_TYPE_DISCRETE) {
      add_interval (mode, entry.discrete);
    } else {
      add_interval (mode, entry.stepwise.min);
      add_interval (mode, entry.stepwise.max);
    }
  }
}

gboolean
gst_ams_v4l2_rate_apply (GstAmsV4l2Camera *camera, const GstRawInfo *info,
    GError **error)
{
  struct v4l2_streamparm parameters = { .type = camera->type,
    .parm.capture.timeperframe = { info->fps_d, info->fps_n } };
  const struct v4l2_fract *granted = &parameters.parm.capture.timeperframe;
  gdouble wanted, rate;

  /* A node with one rate need not let it be set. */
  if (info->fps_n == 0 ||
      GST_AMS_V4L2_TRY (camera->video, VIDIOC_S_PARM, &parameters) ||
      granted->numerator == 0)
    return TRUE;

  wanted = (gdouble) info->fps_n / info->fps_d;
  rate = (gdouble) granted->denominator / granted->numerator;
  GST_AMS_INFO (camera->video->host, "%s runs at %.4g fps", camera->video->path,
      rate);
  if (fabs (rate - wanted) <= wanted * TOLERANCE)
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "'%s' does not run at %d/%d frames a second. The nearest is "
      "framerate=%u/%u.",
      camera->video->path, info->fps_n, info->fps_d, granted->denominator,
      granted->numerator);
  return FALSE;
}
