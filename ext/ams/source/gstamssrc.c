/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class as an object: properties, signals and presets. */

#include "config.h"

#include "gstamssrc-private.h"

#define DEFAULT_TIMEOUT_MS 3000

#define parent_class gst_ams_src_parent_class
G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstAmsSrc, gst_ams_src, GST_TYPE_PUSH_SRC,
    G_ADD_PRIVATE (GstAmsSrc)
        G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_ams_src_preset_init));

GstAmsSrcPrivate *
gst_ams_src_get_private (gpointer src)
{
  return gst_ams_src_get_instance_private (src);
}

gint
gst_ams_src_get_own (GstAmsSrc *src, const GstAmsIntSetting *key)
{
  gint value;

  GST_OBJECT_LOCK (src);
  value =
      gst_ams_settings_get_int (gst_ams_src_get_private (src)->requested, key);
  GST_OBJECT_UNLOCK (src);
  return value;
}

static gboolean
differs_from_use (GstAmsSrc *src, GParamSpec *pspec)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsSettings *used = priv->host.settings;
  const gchar *name = pspec->name;
  gboolean differs;

  GST_OBJECT_LOCK (src);
  differs = !(gst_ams_settings_is_default_by_name (used, name) &&
                gst_ams_settings_is_default_by_name (priv->requested, name)) &&
      g_param_values_cmp (pspec, gst_ams_settings_peek_by_name (used, name),
          gst_ams_settings_peek_by_name (priv->requested, name)) != 0;
  GST_OBJECT_UNLOCK (src);
  return differs;
}

/* The streaming thread writes changes between frames, but it may be waiting
 * for a frame that comes only when asked for. */
static void
react_to_change (GstAmsSrc *src, GParamSpec *pspec)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  g_autoptr (GError) error = NULL;

  gst_ams_src_lock (src);
  if (!(pspec->flags & GST_PARAM_MUTABLE_PLAYING)) {
    if (GST_BASE_SRC_IS_STARTED (src) && differs_from_use (src, pspec))
      gst_ams_host_warn (&priv->host,
          "%s has no effect on a running source. It applies after the READY "
          "state.",
          pspec->name);
  } else if (!(pspec->flags &
                 (GST_AMS_PARAM_FLAG_LIVE | GST_AMS_PARAM_FLAG_OWN))) {
    gst_ams_src_renegotiate (src);
  } else if (priv->running && priv->connection.sensor->on_demand) {
    if (!gst_ams_src_apply_changes (src, &error))
      gst_ams_host_warn (&priv->host, "%s", error->message);
    gst_ams_src_wake (src);
  } else if (priv->running) {
    gst_ams_src_round_exposure (src);
    if (g_str_equal (pspec->name, setting_timeout.name))
      gst_ams_src_wake (src);
  }
  gst_ams_src_unlock (src);
}

static void
gst_ams_src_set_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstAmsSrc *src = GST_AMS_SRC (object);
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  gdouble *exposure = gst_ams_exposure_member (&priv->wanted, pspec->name);
  gboolean changed, ae_ended = FALSE;

  GST_OBJECT_LOCK (src);
  changed = gst_ams_settings_set_by_name (priv->requested, pspec->name, value);
  priv->live_changes |= changed;
  if (exposure) {
    GValue off = G_VALUE_INIT;

    *exposure = g_value_get_double (value);
    ae_ended = gst_ams_settings_set_by_name (priv->requested,
        setting_ae_enable.name, g_value_init (&off, G_TYPE_BOOLEAN));
  }
  GST_OBJECT_UNLOCK (src);

  if (changed || exposure)
    react_to_change (src, pspec);
  if (ae_ended)
    g_object_notify (object, setting_ae_enable.name);
}

static GstStructure *
get_stats (GstAmsSrcPrivate *priv)
{
  GstStructure *stats = gst_raw_damage_get_stats (&priv->damage);

  gst_structure_set (stats, "running", G_TYPE_BOOLEAN, priv->running,
      "reconnects", G_TYPE_UINT64, priv->n_reconnects, NULL);
  if (priv->depacketizer)
    gst_raw_depacketizer_add_stats (priv->depacketizer, stats);
  return stats;
}

static void
get_status (GstAmsSrc *src, GParamSpec *pspec, GValue *value)
{
  GstAmsSensor *sensor;

  gst_ams_src_lock (src);
  sensor = gst_ams_src_get_private (src)->connection.sensor;
  if (!sensor || !sensor->ops->get_status ||
      !sensor->ops->get_status (sensor, pspec->name, value))
    g_param_value_set_default (pspec, value);
  gst_ams_src_unlock (src);
}

static void
gst_ams_src_get_property (GObject *object, guint id, GValue *value,
    GParamSpec *pspec)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (object);
  gboolean is_stats = g_str_equal (pspec->name, "stats");
  gdouble *exposure;

  if (!is_stats && !(pspec->flags & G_PARAM_WRITABLE)) {
    get_status (GST_AMS_SRC (object), pspec, value);
    return;
  }

  GST_OBJECT_LOCK (object);
  exposure =
      gst_ams_exposure_member (priv->running ? &priv->applied : &priv->wanted,
          pspec->name);
  if (is_stats)
    g_value_take_boxed (value, get_stats (priv));
  else if (exposure)
    g_value_set_double (value,
        CLAMP (*exposure, G_PARAM_SPEC_DOUBLE (pspec)->minimum,
            G_PARAM_SPEC_DOUBLE (pspec)->maximum));
  else
    g_value_copy (gst_ams_settings_peek_by_name (priv->requested, pspec->name),
        value);
  GST_OBJECT_UNLOCK (object);
}

void
gst_ams_src_class_add_property (GstAmsSrcClass *klass, GParamSpec *pspec)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  /* GObject calls the class that installed a property; names tell which. */
  object_class->set_property = gst_ams_src_set_property;
  object_class->get_property = gst_ams_src_get_property;
  g_object_class_install_property (object_class, 1, pspec);
}

void
gst_ams_src_class_add_enum (GstAmsSrcClass *klass, const gchar *name,
    const gchar *nick, const gchar *blurb, const gchar *type_name,
    const GEnumValue *values, GParamFlags flags)
{
  gst_ams_src_class_add_property (klass,
      g_param_spec_enum (name, nick, blurb,
          gst_raw_enum_type (type_name, values), values[0].value, flags));
}

void
gst_ams_src_class_add_pad (GstAmsSrcClass *klass, const gchar *caps)
{
  g_autoptr (GstCaps) parsed = gst_caps_from_string (caps);

  GST_MINI_OBJECT_FLAG_SET (parsed, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, parsed));
}

/* The subclass's properties are not known before this. */
static void
gst_ams_src_constructed (GObject *object)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (object);

  priv->requested = gst_ams_settings_new (G_OBJECT_GET_CLASS (object));
  gst_ams_host_init (&priv->host, GST_ELEMENT (object));
  G_OBJECT_CLASS (parent_class)->constructed (object);
}

static void
gst_ams_src_finalize (GObject *object)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (object);

  gst_ams_settings_free (priv->requested);
  gst_ams_host_clear (&priv->host);
  g_rec_mutex_clear (&priv->control_lock);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
add_properties (GstAmsSrcClass *klass)
{
  GParamSpec *capture_error = gst_raw_damage_param_spec_capture_error ();

  gst_ams_src_class_add_property (klass,
      g_param_spec_string (setting_device.name, "Device",
          "Where the sensor is: /dev/videoN, /dev/spidevB.C, /dev/ttyACMN, "
          "usb:teensy[:SERIAL], usb:VID:PID, a FIFO or character device that "
          "delivers wire bytes, or emulator[:OPTIONS] (unset = find the "
          "sensor)",
          NULL, GST_AMS_PARAM_OPEN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_string (setting_init_file.name, "Register upload",
          "File of register writes to start from, such as the vendor's base "
          "upload or a register-log",
          NULL, GST_AMS_PARAM_OPEN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_string (setting_register_log.name, "Register log",
          "File that gets every register write, in a form that init-file reads",
          NULL, GST_AMS_PARAM_OPEN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_uint (setting_timeout.name, "Timeout",
          "How late a frame may be before that is an error, in milliseconds "
          "(0 = wait for ever). It does not apply while waiting for a trigger",
          0, G_MAXINT, DEFAULT_TIMEOUT_MS, GST_AMS_PARAM_OWN));
  gst_ams_src_class_add_property (klass,
      g_param_spec_boolean (setting_reconnect.name, "Reconnect",
          "When a running sensor is unplugged or times out, wait for it, set "
          "it up again and go on with a discontinuity",
          FALSE, GST_AMS_PARAM_OWN));
  capture_error->flags |= GST_AMS_PARAM_OWN;
  gst_ams_src_class_add_property (klass, capture_error);
  gst_ams_src_class_add_property (klass, gst_raw_damage_param_spec_stats ());
  gst_ams_src_class_add_auto_exposure (klass);
}

static void
gst_ams_src_class_init (GstAmsSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->constructed = gst_ams_src_constructed;
  object_class->finalize = gst_ams_src_finalize;
  gst_ams_src_class_init_caps (klass);
  gst_ams_src_class_init_stream (klass);
  add_properties (klass);
  gst_ams_src_class_add_register_access (klass);
  gst_type_mark_as_plugin_api (GST_TYPE_AMS_SRC, 0);
}

static void
gst_ams_src_init (GstAmsSrc *src)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  g_rec_mutex_init (&priv->control_lock);
  priv->wanted = (GstAmsExposure){ GST_AMS_DEFAULT_EXPOSURE_US, 1, 1 };
  gst_base_src_set_live (GST_BASE_SRC (src), TRUE);
  gst_base_src_set_format (GST_BASE_SRC (src), GST_FORMAT_TIME);
}
