/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: exposure properties and auto exposure. */

#include "config.h"

#include "gstamssrc-private.h"

#include "auto-exposure.h"

#define DEFAULT_TARGET 0.4
#define DEFAULT_MAX_GAIN 16.0
#define EXPOSURE_FLAGS (GST_AMS_PARAM_OWN | GST_PARAM_CONTROLLABLE)

static const GstAmsDoubleSetting *const exposure_keys[] = {
  &setting_exposure_time, &setting_analogue_gain, &setting_digital_gain
};

gdouble *
gst_ams_exposure_member (GstAmsExposure *exposure, const gchar *name)
{
  gdouble *members[] = { &exposure->time, &exposure->analogue_gain,
    &exposure->digital_gain };

  for (guint i = 0; i < G_N_ELEMENTS (members); i++) {
    if (g_str_equal (name, exposure_keys[i]->name))
      return members[i];
  }
  return NULL;
}

void
gst_ams_src_class_add_exposure (GstAmsSrcClass *klass,
    const GstAmsExposure *min, const GstAmsExposure *max)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_double (setting_exposure_time.name, "Exposure time",
          "Exposure time in microseconds, limited by the frame rate. Setting "
          "it turns ae-enable off; reading gives the value really applied",
          min->time, max->time, GST_AMS_DEFAULT_EXPOSURE_US, EXPOSURE_FLAGS));
  gst_ams_src_class_add_property (klass,
      g_param_spec_double (setting_analogue_gain.name, "Analogue gain",
          "Analogue gain as a linear factor. Setting it turns ae-enable off; "
          "reading gives the step really applied",
          min->analogue_gain, max->analogue_gain, 1, EXPOSURE_FLAGS));
  if (max->digital_gain > min->digital_gain)
    gst_ams_src_class_add_property (klass,
        g_param_spec_double (setting_digital_gain.name, "Digital gain",
            "On-chip digital gain as a linear factor. Setting it turns "
            "ae-enable off; reading gives the step really applied",
            min->digital_gain, max->digital_gain, 1, EXPOSURE_FLAGS));
}

static void
add_region (GstAmsSrcClass *klass, const gchar *name, const gchar *nick,
    const gchar *blurb)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (name, nick, blurb, 0, GST_RAW_MAX_SIZE, 0,
          GST_AMS_PARAM_OWN));
}

void
gst_ams_src_class_add_auto_exposure (GstAmsSrcClass *klass)
{
  static const GEnumValue flicker[] = { { 0, "Any exposure time", "off" },
    { 50, "Multiples of 10 ms, for 50 Hz mains", "50hz" },
    { 60, "Multiples of 8.33 ms, for 60 Hz mains", "60hz" }, { 0 } };

  gst_ams_src_class_add_property (klass,
      g_param_spec_boolean (setting_ae_enable.name, "Auto exposure",
          "Adjust the exposure time, and then the gain, to reach ae-target",
          TRUE, GST_AMS_PARAM_OWN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_double (setting_ae_target.name, "Auto exposure target",
          "Mean brightness to aim for, as a fraction of the range from black "
          "to white",
          0.01, 0.95, DEFAULT_TARGET, EXPOSURE_FLAGS));
  gst_ams_src_class_add_property (klass,
      g_param_spec_double (setting_ae_min_exposure_time.name,
          "Shortest auto exposure",
          "Shortest exposure time that auto exposure may choose, in "
          "microseconds",
          0, G_MAXINT32, 0, GST_AMS_PARAM_OWN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_double (setting_ae_max_exposure_time.name,
          "Longest auto exposure",
          "Longest exposure time that auto exposure may choose, in "
          "microseconds (0 = what the frame rate allows)",
          0, G_MAXINT32, 0, GST_AMS_PARAM_OWN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_double (setting_ae_max_gain.name,
          "Highest auto exposure gain",
          "Highest gain that auto exposure may choose, analogue times digital, "
          "as a linear factor",
          1, 1024, DEFAULT_MAX_GAIN, GST_AMS_PARAM_OWN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (setting_ae_flicker.name, "Flicker avoidance",
          "Keep long exposures to whole periods of mains-powered lamps",
          gst_raw_enum_type ("GstAmsAeFlicker", flicker), 0,
          GST_AMS_PARAM_OWN));
  add_region (klass, setting_ae_region_x.name, "Metering region x",
      "First column that auto exposure measures, in pixels of the frame");
  add_region (klass, setting_ae_region_y.name, "Metering region y",
      "First row that auto exposure measures, in pixels of the frame");
  add_region (klass, setting_ae_region_width.name, "Metering region width",
      "Width of what auto exposure measures, in pixels (0 = to the right "
      "edge)");
  add_region (klass, setting_ae_region_height.name, "Metering region height",
      "Height of what auto exposure measures, in pixels (0 = to the bottom)");
}

void
gst_ams_src_claim_exposure (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  gboolean can_expose = priv->connection.sensor->ops->write_exposure != NULL;
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (src), &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++) {
    const gchar *name = pspecs[i]->name;
    gboolean needs_control = gst_ams_exposure_member (&priv->written, name) ||
        (g_str_has_prefix (name, "ae-") &&
            !g_str_equal (name, setting_ae_enable.name));

    /* GstBaseSrc's properties are no business of the drivers either. */
    if (!g_type_is_a (pspecs[i]->owner_type, GST_TYPE_AMS_SRC) ||
        ((pspecs[i]->flags & GST_AMS_PARAM_FLAG_OWN) &&
            (can_expose || !needs_control)))
      gst_ams_settings_get_by_name (priv->host.settings, name);
  }
}

static void
warn_of_limits (GstAmsSrcPrivate *priv, GstAmsExposure *wanted)
{
  GstAmsSensor *sensor = priv->connection.sensor;
  GstAmsExposure most = { G_MAXINT32, 1e4, 1e4 };

  sensor->ops->round_exposure (sensor, &most);
  for (guint i = 0; i < G_N_ELEMENTS (exposure_keys); i++) {
    const gchar *name = exposure_keys[i]->name;
    gdouble value = *gst_ams_exposure_member (wanted, name);
    gdouble limit = *gst_ams_exposure_member (&most, name);

    if (value > limit * 1.05 && !priv->warned_of_limit) {
      priv->warned_of_limit = TRUE;
      gst_ams_host_warn (&priv->host, "%s=%g is limited to %g %s.", name, value,
          limit,
          i == 0 ? "by the frame time. Ask for a lower frame rate in the caps"
                 : "with this connection and these settings");
    }
  }
}

GstAmsExposure
gst_ams_src_round_exposure (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSensor *sensor = priv->connection.sensor;
  gboolean manual = !gst_ams_src_get_own (src, &setting_ae_enable);
  GstAmsExposure exposure;

  GST_OBJECT_LOCK (src);
  exposure = priv->wanted;
  if (sensor->ops->write_exposure) {
    if (manual)
      warn_of_limits (priv, &exposure);
    sensor->ops->round_exposure (sensor, &exposure);
  }
  priv->applied = exposure;
  GST_OBJECT_UNLOCK (src);
  return exposure;
}

static gboolean
read_config (GstAmsSrc *src, GstAmsAeConfig *config, GstAmsRegion *region)
{
  GstAmsSettings *settings = gst_ams_src_get_private (src)->requested;
  gboolean enabled;

  GST_OBJECT_LOCK (src);
  enabled = gst_ams_settings_get_int (settings, &setting_ae_enable);
  config->target = gst_ams_settings_get_double (settings, &setting_ae_target);
  config->min_time =
      gst_ams_settings_get_double (settings, &setting_ae_min_exposure_time);
  config->max_time =
      gst_ams_settings_get_double (settings, &setting_ae_max_exposure_time);
  config->max_gain =
      gst_ams_settings_get_double (settings, &setting_ae_max_gain);
  config->mains_hz = gst_ams_settings_get_int (settings, &setting_ae_flicker);
  region->x = gst_ams_settings_get_int (settings, &setting_ae_region_x);
  region->y = gst_ams_settings_get_int (settings, &setting_ae_region_y);
  region->width = gst_ams_settings_get_int (settings, &setting_ae_region_width);
  region->height =
      gst_ams_settings_get_int (settings, &setting_ae_region_height);
  GST_OBJECT_UNLOCK (src);
  return enabled;
}

static gdouble
product_of_frame (const GstRawSensorValues *values)
{
  return values->exposure_time *
      (GST_RAW_SENSOR_HAS (values, ANALOGUE_GAIN) ? values->analogue_gain : 1) *
      (GST_RAW_SENSOR_HAS (values, DIGITAL_GAIN) ? values->digital_gain : 1);
}

/* While a gain is changing unseen, a frame cannot be judged. */
static gboolean
is_exposure_known (GstAmsSrcPrivate *priv, const GstRawSensorValues *values)
{
  guint needed = GST_RAW_FIELD_EXPOSURE_TIME |
      (priv->delays.latest.known &
          (GST_RAW_FIELD_ANALOGUE_GAIN | GST_RAW_FIELD_DIGITAL_GAIN));

  return (values->known & needed) == needed && values->exposure_time > 0;
}

static void
adjust (GstAmsSrc *src, const GstAmsAeConfig *config, gdouble product)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsExposure exposure = priv->written;

  gst_ams_ae_choose (priv->connection.sensor, config, product, &exposure);
  GST_OBJECT_LOCK (src);
  /* The user may have set an exposure meanwhile. */
  if (gst_ams_settings_get_int (priv->requested, &setting_ae_enable))
    priv->wanted = exposure;
  GST_OBJECT_UNLOCK (src);
}

void
gst_ams_src_auto_expose (GstAmsSrc *src, GstBuffer *buffer,
    const GstRawInfo *info)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsMetering metering;
  GstAmsAeConfig config;
  GstAmsRegion region;
  GstRawFrame frame;
  gboolean inside;

  if (!priv->connection.sensor->ops->write_exposure ||
      !read_config (src, &config, &region) ||
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED) ||
      !gst_raw_frame_init (&frame, info, buffer, NULL) ||
      !gst_raw_frame_map (&frame, GST_MAP_READ, NULL))
    return;
  frame.info = *info;
  inside = gst_ams_meter (&frame, &region, &metering);
  if (!inside)
    gst_ams_meter (&frame, &(GstAmsRegion){ 0 }, &metering);
  gst_raw_frame_unmap (&frame);

  gst_ams_src_lock (src);
  if (!inside && !priv->warned_of_region)
    gst_ams_host_warn (&priv->host,
        "The metering region begins at %u,%u, outside the %ux%u frame, so the "
        "whole frame is measured. Correct ae-region-x and ae-region-y.",
        region.x, region.y, info->width, info->height);
  priv->warned_of_region = !inside;
  if (is_exposure_known (priv, &frame.sensor))
    adjust (src, &config,
        product_of_frame (&frame.sensor) *
            gst_ams_ae_correction (&metering, config.target));
  gst_ams_src_unlock (src);
}
