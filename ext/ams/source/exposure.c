/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "exposure.h"

/* A value this near a limit counts as rounded to it. */
#define LIMIT_TOLERANCE 1.05

const GstAmsDoubleSetting *const gst_ams_exposure_keys[] = {
  &setting_exposure_time, &setting_analogue_gain, &setting_digital_gain
};

gdouble *
gst_ams_exposure_member (GstAmsExposure *exposure, const gchar *name)
{
  gdouble *members[] = { &exposure->time_us, &exposure->analogue_gain,
    &exposure->digital_gain };

  for (guint i = 0; i < G_N_ELEMENTS (members); i++) {
    if (g_str_equal (name, gst_ams_exposure_keys[i]->name))
      return members[i];
  }
  return NULL;
}

gboolean
gst_ams_exposure_equal (const GstAmsExposure *a, const GstAmsExposure *b)
{
  return a->time_us == b->time_us && a->analogue_gain == b->analogue_gain &&
      a->digital_gain == b->digital_gain;
}

static gdouble
round_member (GstAmsSensor *sensor, const gchar *name, GstAmsExposure exposure)
{
  sensor->ops->round_exposure (sensor, &exposure);
  return *gst_ams_exposure_member (&exposure, name);
}

gchar *
gst_ams_exposure_explain_limit (GstAmsSensor *sensor, const gchar *name,
    gdouble value)
{
  gdouble least =
      round_member (sensor, name, (GstAmsExposure){ .01, .01, .01 });
  gdouble most =
      round_member (sensor, name, (GstAmsExposure){ G_MAXINT32, 1e4, 1e4 });
  gboolean is_time = g_str_equal (name, setting_exposure_time.name);
  const gchar *otherwise = "with this connection and these settings";

  if (value > most * LIMIT_TOLERANCE)
    return g_strdup_printf ("is limited to %g %s.", most,
        is_time && !sensor->on_demand
            ? "by the frame time. Ask for a lower frame rate in the caps"
            : otherwise);
  if (value * LIMIT_TOLERANCE < least)
    return g_strdup_printf ("is raised to %g, the least that is possible %s.",
        least,
        is_time ? "at this frame rate and clock. Change those, or dim the light"
                : otherwise);
  return NULL;
}
