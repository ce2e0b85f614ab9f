/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fake-sensor.h"

#include <math.h>

#define PERIOD_US 1e6
#define MAX_FRAMES 65536

GST_AMS_INT_SETTING (setting_strobe_power, "strobe-power");

typedef struct {
  guint16 exposure_us;
  guint16 strobe;
} Shot;

FakeSensor fake;

static GstAmsSensor sensor;
static GstAmsCapture capture;
static GRand *dice;
static Shot registers, latched, shots[MAX_FRAMES];
static guint64 n_read;
static GstClockTime started_at;

static gboolean
call (const gchar *name, GError **error)
{
  g_string_append_printf (fake.calls, "%s ", name);
  if (g_strcmp0 (name, fake.failing_call) != 0)
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED,
      "%s failed", name);
  return FALSE;
}

static gboolean
happens (gdouble chance)
{
  return g_rand_double (dice) < chance;
}

static void
begin_frame (void)
{
  shots[fake.n_begun++ % MAX_FRAMES] = latched;
  latched = registers;
}

static void
write_register (guint16 *target, guint16 value)
{
  gboolean straddles = fake.n_begun > 0 && happens (fake.straddle_chance);
  gboolean too_late = straddles && happens (0.5);

  if (too_late)
    begin_frame ();
  *target = value;
  if (straddles && !too_late)
    begin_frame ();
}

static gint
setting (const GstAmsIntSetting *key)
{
  return gst_ams_settings_get_int (sensor.host->settings, key);
}

static gboolean
check_at_most (const GstAmsIntSetting *key, gint most, GError **error)
{
  if (setting (key) > most)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "%s is too high.", key->name);
  return setting (key) <= most;
}

static void
sensor_get_limits (GstAmsSensor *self, GstAmsLimits *limits)
{
  *limits =
      (GstAmsLimits){ .depths = { 16 }, .sizes = { { 8, 2 } }, .n_sizes = 1 };
}

static gboolean
sensor_plan (GstAmsSensor *self, GstAmsMode *mode, GError **error)
{
  mode->min_rate = mode->max_rate = mode->default_rate =
      (GstAmsRate){ !setting (&setting_trigger_mode), 1 };
  return TRUE;
}

static gboolean
sensor_configure (GstAmsSensor *self, const GstAmsMode *mode, GError **error)
{
  self->on_demand = mode->info.fps_n == 0;
  registers.strobe = setting (&setting_strobe);
  return call ("configure", error) && check_at_most (&setting_lanes, 2, error);
}

static gboolean
sensor_start (GstAmsSensor *self, GError **error)
{
  latched = registers;
  return call ("start", error);
}

static void
sensor_stop (GstAmsSensor *self)
{
  call ("stop", NULL);
}

static void
sensor_free (GstAmsSensor *self)
{
  call ("free", NULL);
}

static void
sensor_round_exposure (GstAmsSensor *self, GstAmsExposure *exposure)
{
  gdouble row_us = MAX (fake.row_us, 1);

  *exposure = (GstAmsExposure){
    round (CLAMP (exposure->time_us, 100, 60000) / row_us) * row_us, 1, 1
  };
}

static gboolean
sensor_write_exposure (GstAmsSensor *self, const GstAmsExposure *exposure,
    GError **error)
{
  write_register (&registers.exposure_us, exposure->time_us);
  return TRUE;
}

static gboolean
sensor_update (GstAmsSensor *self, const gchar *name, GError **error)
{
  write_register (&registers.strobe, setting (&setting_strobe));
  return check_at_most (&setting_strobe_power, 5, error);
}

static void
sensor_get_values (GstAmsSensor *self, GstRawSensorValues *values)
{
  if (!fake.hides_exposure)
    GST_RAW_SENSOR_SET (values, EXPOSURE_TIME, exposure_time,
        registers.exposure_us);
  GST_RAW_SENSOR_SET (values, ANALOGUE_GAIN, analogue_gain, 1);
  GST_RAW_SENSOR_SET (values, STROBE, strobe, registers.strobe);
}

static gboolean
sensor_can_cycle (GstAmsSensor *self, const gchar *name, GError **error)
{
  return TRUE;
}

static void
sensor_get_timing (GstAmsSensor *self, GstAmsFrameTiming *timing)
{
  timing->exposure_to_readout_us = 250;
}

static gboolean
sensor_trigger (GstAmsSensor *self, GError **error)
{
  return call ("trigger", error);
}

static gboolean
capture_plan (GstAmsCapture *self, GstAmsMode *mode, GError **error)
{
  mode->info.packing = GST_RAW_PACKING_16;
  mode->info.stride = 16;
  return TRUE;
}

static gboolean
capture_start (GstAmsCapture *self, GError **error)
{
  fake.n_begun = n_read = 0;
  started_at = g_get_monotonic_time () * GST_USECOND;
  return call ("capture-start", error);
}

static void
capture_stop (GstAmsCapture *self)
{
  call ("capture-stop", NULL);
}

static void
capture_free (GstAmsCapture *self)
{
  call ("capture-free", NULL);
}

static guint64
capture_next_frame (GstAmsCapture *self)
{
  return fake.n_begun;
}

static GstBuffer *
capture_read (GstAmsCapture *self, gint64 deadline, GError **error)
{
  gdouble factor = fake.real_period_factor > 0 ? fake.real_period_factor : 1;
  guint16 pixels[16];
  GstBuffer *buffer;
  guint64 frame;
  Shot shot;

  if (g_strcmp0 (fake.failing_call, "read") == 0 && !call ("read", error))
    return NULL;
  /* A cycle's own thread writes too. */
  g_rec_mutex_lock (&self->host->lock);
  for (guint i = happens (fake.stall_chance) ? 20 : 0; i > 0; i--)
    begin_frame ();
  do {
    if (n_read == fake.n_begun)
      begin_frame ();
    frame = n_read++;
  } while (fake.n_begun - frame > 6 || happens (fake.loss_chance));
  shot = shots[frame % MAX_FRAMES];
  g_rec_mutex_unlock (&self->host->lock);

  for (guint i = 0; i < G_N_ELEMENTS (pixels); i++)
    pixels[i] = i == 1 ? shot.strobe : shot.exposure_us;
  buffer = gst_buffer_new_memdup (pixels, sizeof (pixels));
  GST_BUFFER_OFFSET (buffer) = frame;
  GST_BUFFER_PTS (buffer) =
      started_at + (guint64) (PERIOD_US * factor) * frame * GST_USECOND;
  return buffer;
}

static gboolean
line_set (GstAmsLine *line, gboolean level, GError **error)
{
  g_atomic_int_set (&fake.line_level, level);
  return TRUE;
}

static void
line_free (GstAmsLine *line)
{
}

static gboolean
connect_fake (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *descriptor, const GstAmsDevice *device,
    GError **error)
{
  static const GstAmsSensorOps sensor_ops = { .get_limits = sensor_get_limits,
    .plan = sensor_plan,
    .configure = sensor_configure,
    .free = sensor_free,
    .start = sensor_start,
    .stop = sensor_stop,
    .round_exposure = sensor_round_exposure,
    .write_exposure = sensor_write_exposure,
    .update = sensor_update,
    .get_values = sensor_get_values,
    .can_cycle = sensor_can_cycle,
    .get_timing = sensor_get_timing,
    .trigger = sensor_trigger };
  static const GstAmsCaptureOps capture_ops = { .plan = capture_plan,
    .start = capture_start,
    .stop = capture_stop,
    .read = capture_read,
    .next_frame = capture_next_frame,
    .free = capture_free };
  static GstAmsLine line = { .set = line_set, .free = line_free };

  sensor = (GstAmsSensor){ .ops = &sensor_ops,
    .host = host,
    .timing_is_a_guess = fake.timing_is_a_guess,
    .n_unsettled_frames = fake.n_unsettled_frames };
  capture = (GstAmsCapture){ .ops = &capture_ops, .host = host };
  *connection = (GstAmsConnection){ .sensor = &sensor,
    .capture = &capture,
    .trigger = &line };
  return call ("connect", error);
}

const GstAmsDescriptor fake_descriptor = { .name = "fakesensor",
  .title = "fake sensor",
  .connect = connect_fake };

static void
class_init (gpointer klass, gpointer data)
{
  static const GEnumValue modes[] = { { 0, "Off", "off" },
    { 1, "Software", "software" }, { 2, "Width", "external-width" }, { 0 } };

  GST_AMS_SRC_CLASS (klass)->descriptor = &fake_descriptor;
  gst_element_class_set_static_metadata (klass, "Fake", "Source/Video", "Fake",
      "gst-plugins-ams contributors");
  gst_ams_src_class_add_pad (klass, "video/x-raw");
  gst_ams_src_class_add_exposure (klass, &(GstAmsExposure){ 1, 1, 1 },
      &(GstAmsExposure){ 1e6, 4, 1 });
  gst_ams_src_class_add_enum (klass, setting_trigger_mode.name, "", "",
      "FakeTriggerMode", modes, GST_AMS_PARAM_RESTART);
  gst_ams_src_class_add_property (klass,
      g_param_spec_boolean (setting_strobe.name, "", "", FALSE,
          GST_AMS_PARAM_LIVE));
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (setting_strobe_power.name, "", "", 0, 9, 0,
          GST_AMS_PARAM_LIVE));
  gst_ams_src_class_add_property (klass,
      g_param_spec_int (setting_lanes.name, "", "", 0, 9, 0,
          GST_AMS_PARAM_RESTART));
}

void
fake_sensor_setup (void)
{
  static GString *calls;

  if (!calls) {
    calls = g_string_new (NULL);
    dice = g_rand_new ();
    gst_raw_meta_register ();
    gst_element_register (NULL, "fakesensorsrc", GST_RANK_NONE,
        g_type_register_static_simple (GST_TYPE_AMS_SRC, "FakeSensorSrc",
            sizeof (GstAmsSrcClass), class_init, sizeof (GstAmsSrc), NULL, 0));
  }
  g_rand_set_seed (dice, 1);
  fake = (FakeSensor){ .calls = g_string_truncate (calls, 0) };
}
