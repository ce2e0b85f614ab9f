/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "driver.h"
#include "driver/upload.h"
#include "setting-keys.h"

#include <math.h>

/* The datasheet's recommended values, with the strongest output current. */
#define BASE_CONFIG_0 0x009F
#define BASE_CONFIG_1 0x0065

#define MAX_CLOCK_MISMATCH 0.15

typedef struct {
  GstAmsSensor parent;
  const guint *clocks_hz;
  GstAmsNaneyecState base;
  gboolean cds_is_free;

  GstAmsNaneyecClocking clocking; /* as configured */
  gdouble asked_fps;

  GMutex lock;
  GstAmsNaneyecState latest;
  GstAmsExposure *cycle; /* or NULL */
  guint n_steps;
  GstAmsNaneyecState previous; /* at the last window */
} Naneyec;

/* Properties whose value is the field's, or -1 to leave it. */
static const struct {
  const GstAmsIntSetting *key;
  GstAmsNaneyecField field;
} field_settings[] = {
  { &setting_pixel_reset_voltage, GST_AMS_NANEYEC_VRST_PIX },
  { &setting_ramp_offset, GST_AMS_NANEYEC_OFFSET_RAMP },
  { &setting_drive_strength, GST_AMS_NANEYEC_OUTPUT_CURR },
  { &setting_bias_current, GST_AMS_NANEYEC_BIAS_CURR_INCREASE },
  { &setting_cds_gain, GST_AMS_NANEYEC_CDS_GAIN },
  { &setting_cds_reference, GST_AMS_NANEYEC_VREF },
  { &setting_cvc_current, GST_AMS_NANEYEC_CVC_CURR },
};

static GstAmsNaneyecState
get_latest (Naneyec *self)
{
  GstAmsNaneyecState state;

  g_mutex_lock (&self->lock);
  state = self->latest;
  g_mutex_unlock (&self->lock);
  return state;
}

static void
set_latest (Naneyec *self, const GstAmsNaneyecState *state)
{
  g_mutex_lock (&self->lock);
  self->latest = *state;
  g_mutex_unlock (&self->lock);
}

static void
naneyec_run_cycle (GstAmsSensor *sensor, const GstAmsExposure *steps,
    guint n_steps)
{
  Naneyec *self = (Naneyec *) sensor;

  g_mutex_lock (&self->lock);
  g_free (self->cycle);
  self->cycle = g_new (GstAmsExposure, n_steps);
  self->n_steps = n_steps;
  for (guint i = 0; i < n_steps; i++)
    self->cycle[i] = steps[i];
  g_mutex_unlock (&self->lock);
}

/* The latest registers, with the exposure that a cycle has for `frame`. */
static GstAmsNaneyecState
aim_at (Naneyec *self, guint64 frame)
{
  GstAmsNaneyecState state;

  g_mutex_lock (&self->lock);
  state = self->latest;
  if (self->cycle)
    gst_ams_naneyec_set_exposure (&state, &self->cycle[frame % self->n_steps],
        self->cds_is_free);
  g_mutex_unlock (&self->lock);
  return state;
}

static void
naneyec_get_timing (GstAmsSensor *sensor, GstAmsFrameTiming *timing)
{
  GstAmsNaneyecState state = get_latest ((Naneyec *) sensor);

  timing->period_us = 1e6 / gst_ams_naneyec_get_rate (&state);
}

static void
naneyec_get_limits (GstAmsSensor *sensor, GstAmsLimits *limits)
{
  *limits = (GstAmsLimits){ .depths = { 10 },
    .n_sizes = 1,
    .sizes = { { GST_AMS_NANEYEC_SIZE, GST_AMS_NANEYEC_SIZE } } };
}

static GstAmsNaneyecClocking
get_clocking (Naneyec *self, gboolean lvds)
{
  GstAmsSettings *settings = self->parent.host->settings;
  GstAmsNaneyecClocking clocking = {
    .main_clock_mhz = gst_ams_settings_get_int (settings, &setting_main_clock),
    .rows_delay = gst_ams_settings_get_int (settings, &setting_rows_delay)
  };
  /* In LVDS the chip times itself. */
  guint asked =
      lvds ? 0 : gst_ams_settings_get_int (settings, &setting_clock_frequency);

  if (asked != 0) {
    clocking.clocks_hz[clocking.n_clocks++] = asked;
  } else if (self->clocks_hz) {
    for (const guint *hz = self->clocks_hz; *hz != 0; hz++)
      clocking.clocks_hz[clocking.n_clocks++] = *hz;
  } else {
    gst_ams_naneyec_use_main_clocks (&clocking);
    clocking.trimmable = !lvds;
  }
  /* One delay leaves gaps between the clocks that no trim can bridge. */
  if (clocking.rows_delay >= 0)
    clocking.n_clocks = 1;
  return clocking;
}

static gboolean
check_clock (Naneyec *self, guint clock_hz, GError **error)
{
  g_autoptr (GString) list = g_string_new (NULL);

  if (!self->clocks_hz && clock_hz < 1000000)
    g_string_append (list, "1000000 or more, ");
  for (const guint *hz = self->clocks_hz; hz && *hz != 0; hz++) {
    if (*hz == clock_hz)
      return TRUE;
    g_string_append_printf (list, "%u, ", *hz);
  }
  if (list->len > 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "clock-frequency=%u is not possible here. It is in hertz: give %sor 0 "
        "to follow the frame rate.",
        clock_hz, list->str);
  return list->len == 0;
}

static gboolean
naneyec_plan (GstAmsSensor *sensor, GstAmsMode *mode, GError **error)
{
  Naneyec *self = (Naneyec *) sensor;
  GstAmsNaneyecClocking clocking;

  mode->lvds = mode->wire == GST_AMS_WIRE_NANEYE_LVDS ||
      gst_ams_settings_get_int (sensor->host->settings, &setting_interface);
  clocking = get_clocking (self, mode->lvds);
  if (!check_clock (self, clocking.clocks_hz[0], error))
    return FALSE;
  gst_ams_naneyec_get_rates (&clocking, mode);
  return gst_ams_sensor_choose_mosaic (sensor, GST_RAW_MOSAIC_MONO, &mode->info,
      error);
}

static void
apply_field (Naneyec *self, guint index, GstAmsNaneyecState *state)
{
  GstAmsNaneyecField field = field_settings[index].field;
  gint value = gst_ams_settings_get_int (self->parent.host->settings,
      field_settings[index].key);

  if (field == GST_AMS_NANEYEC_CDS_GAIN)
    self->cds_is_free = value < 0;
  gst_ams_naneyec_set (state, field,
      value < 0 ? gst_ams_naneyec_get (&self->base, field) : (guint) value);
}

static void
warn_of_timing (GstAmsHost *host, const GstAmsNaneyecState *state,
    gdouble asked)
{
  gdouble rate = gst_ams_naneyec_get_rate (state);
  gdouble main_clock = gst_ams_naneyec_get_main_clock_hz (state);

  if (fabs (rate / asked - 1) > 0.005)
    gst_ams_host_warn (host,
        "The NanEyeC runs at %.2f fps, the nearest to %.2f that a clock of %g "
        "MHz allows. The timestamps are true.",
        rate, asked, state->clock_hz / 1e6);
  if (fabs (state->clock_hz / main_clock - 1) > MAX_CLOCK_MISMATCH)
    gst_ams_host_warn (host,
        "A clock of %g MHz is far from the ADC's %g MHz, which costs dynamic "
        "range. Bring clock-frequency and main-clock together.",
        state->clock_hz / 1e6, main_clock / 1e6);
}

static gboolean
naneyec_configure (GstAmsSensor *sensor, const GstAmsMode *mode, GError **error)
{
  Naneyec *self = (Naneyec *) sensor;
  GstAmsNaneyecClocking clocking = get_clocking (self, mode->lvds);
  gdouble rate = (gdouble) mode->info.fps_n / mode->info.fps_d;
  GstAmsNaneyecState state = self->base;

  for (guint i = 0; i < G_N_ELEMENTS (field_settings); i++)
    apply_field (self, i, &state);
  sensor->on_demand =
      gst_ams_settings_get_int (sensor->host->settings, &setting_sleep);
  gst_ams_naneyec_set (&state, GST_AMS_NANEYEC_IDLE_MODE, sensor->on_demand);
  gst_ams_naneyec_set (&state, GST_AMS_NANEYEC_OUTPUT_MODE, mode->lvds);
  gst_ams_naneyec_set_rate (&state, &clocking, rate);
  naneyec_run_cycle (sensor, NULL, 0);
  self->clocking = clocking;
  self->asked_fps = rate;
  GST_AMS_INFO (sensor->host,
      "for %.2f fps: clock %u Hz, main clock %u Hz, rows_delay %u", rate,
      state.clock_hz, gst_ams_naneyec_get_main_clock_hz (&state),
      gst_ams_naneyec_get (&state, GST_AMS_NANEYEC_ROWS_DELAY));
  warn_of_timing (sensor->host, &state, rate);
  set_latest (self, &state);
  return TRUE;
}

static gboolean
naneyec_update (GstAmsSensor *sensor, const gchar *name, GError **error)
{
  Naneyec *self = (Naneyec *) sensor;
  GstAmsNaneyecState state = get_latest (self);
  guint cds = gst_ams_naneyec_get (&state, GST_AMS_NANEYEC_CDS_GAIN);

  for (guint i = 0; i < G_N_ELEMENTS (field_settings); i++) {
    if (g_str_equal (name, field_settings[i].key->name))
      apply_field (self, i, &state);
  }
  /* A free CDS gain follows analogue-gain, and not the upload. */
  if (self->cds_is_free)
    gst_ams_naneyec_set (&state, GST_AMS_NANEYEC_CDS_GAIN, cds);
  set_latest (self, &state);
  return TRUE;
}

static void
naneyec_round_exposure (GstAmsSensor *sensor, GstAmsExposure *exposure)
{
  Naneyec *self = (Naneyec *) sensor;
  GstAmsNaneyecState state = get_latest (self);

  gst_ams_naneyec_set_exposure (&state, exposure, self->cds_is_free);
  *exposure = gst_ams_naneyec_get_exposure (&state);
}

static gboolean
naneyec_write_exposure (GstAmsSensor *sensor, const GstAmsExposure *exposure,
    GError **error)
{
  Naneyec *self = (Naneyec *) sensor;

  g_mutex_lock (&self->lock);
  g_clear_pointer (&self->cycle, g_free);
  gst_ams_naneyec_set_exposure (&self->latest, exposure, self->cds_is_free);
  g_mutex_unlock (&self->lock);
  return TRUE;
}

static gboolean
check_register (guint address, guint value, GError **error)
{
  if (address <= 1 && value <= G_MAXUINT16)
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The NanEyeC has only the 16-bit registers 0 and 1, not 0x%X with 0x%X.",
      address, value);
  return FALSE;
}

/* The chip cannot be read: this is what it is sent. */
static gboolean
naneyec_read_register (GstAmsSensor *sensor, guint address, guint *value,
    GError **error)
{
  if (!check_register (address, 0, error))
    return FALSE;
  *value = get_latest ((Naneyec *) sensor).config[address];
  return TRUE;
}

static gboolean
naneyec_write_register (GstAmsSensor *sensor, guint address, guint value,
    GError **error)
{
  const guint16 stream_bits =
      (GST_AMS_NANEYEC_OUTPUT_MODE | GST_AMS_NANEYEC_IDLE_MODE) & 0xFFFF;
  Naneyec *self = (Naneyec *) sensor;
  GstAmsNaneyecState state = get_latest (self);

  if (!check_register (address, value, error))
    return FALSE;
  if (address == 1 && ((state.config[1] ^ value) & stream_bits)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "Writing 0x%04X to register 1 would change output_mode or idle_mode "
        "under the stream. Use the properties interface and sleep.",
        value);
    return FALSE;
  }
  /* Like an upload, it is what a later start begins from. */
  self->base.config[address] = state.config[address] = value;
  set_latest (self, &state);
  return TRUE;
}

static void
naneyec_free (GstAmsSensor *sensor)
{
  g_free (((Naneyec *) sensor)->cycle);
  g_mutex_clear (&((Naneyec *) sensor)->lock);
  g_free (sensor);
}

static gboolean
load_base (GstAmsHost *host, GstAmsNaneyecState *base, GError **error)
{
  const gchar *path =
      gst_ams_settings_get_string (host->settings, &setting_init_file);
  g_autoptr (GstAmsUpload) upload = NULL;

  *base = (GstAmsNaneyecState){ { BASE_CONFIG_0, BASE_CONFIG_1 } };
  if (!path)
    return TRUE;
  if (!(upload = gst_ams_upload_load (path, G_MAXUINT16, error)))
    return FALSE;
  gst_ams_upload_report (upload, host);
  for (guint i = 0; i < upload->steps->len; i++) {
    GstAmsUploadStep step = g_array_index (upload->steps, GstAmsUploadStep, i);

    if (step.action == GST_AMS_UPLOAD_DELAY)
      continue;
    if (!check_register (step.address, step.value, error)) {
      g_prefix_error (error, "%s, line %u: ", path, step.line);
      return FALSE;
    }
    if (step.action == GST_AMS_UPLOAD_WRITE)
      base->config[step.address] = step.value;
    else if (step.action == GST_AMS_UPLOAD_SET_BITS)
      base->config[step.address] |= step.value;
    else
      base->config[step.address] &= ~step.value;
  }
  return TRUE;
}

GstAmsSensor *
gst_ams_naneyec_new (GstAmsHost *host, const guint *clocks_hz, GError **error)
{
  static const GstAmsSensorOps ops = { .get_limits = naneyec_get_limits,
    .plan = naneyec_plan,
    .configure = naneyec_configure,
    .free = naneyec_free,
    .round_exposure = naneyec_round_exposure,
    .write_exposure = naneyec_write_exposure,
    .update = naneyec_update,
    .run_cycle = naneyec_run_cycle,
    .get_timing = naneyec_get_timing,
    .read_register = naneyec_read_register,
    .write_register = naneyec_write_register };
  GstAmsNaneyecState base;
  Naneyec *self;

  if (!load_base (host, &base, error))
    return NULL;
  self = g_new0 (Naneyec, 1);
  self->parent = (GstAmsSensor){ .ops = &ops, .host = host };
  self->clocks_hz = clocks_hz;
  self->base = self->latest = base;
  g_mutex_init (&self->lock);
  return &self->parent;
}

GstAmsNaneyecState
gst_ams_naneyec_begin (GstAmsSensor *sensor, guint64 frame)
{
  Naneyec *self = (Naneyec *) sensor;

  self->previous = aim_at (self, frame);
  return self->previous;
}

void
gst_ams_naneyec_follow_clock (GstAmsSensor *sensor, guint clock_hz,
    gboolean retime)
{
  Naneyec *self = (Naneyec *) sensor;
  GstAmsNaneyecClocking clocking = self->clocking;
  GstAmsExposure exposure;

  clocking.clocks_hz[0] = clock_hz;
  clocking.n_clocks = 1;
  clocking.trimmable = FALSE;

  g_mutex_lock (&self->lock);
  exposure = gst_ams_naneyec_get_exposure (&self->latest);
  self->latest.clock_hz = clock_hz;
  if (retime)
    gst_ams_naneyec_set_rate (&self->latest, &clocking, self->asked_fps);
  gst_ams_naneyec_set_exposure (&self->latest, &exposure, self->cds_is_free);
  g_mutex_unlock (&self->lock);
}

void
gst_ams_naneyec_describe (const GstAmsNaneyecState *state,
    GstRawSensorValues *values)
{
  GstAmsExposure exposure = gst_ams_naneyec_get_exposure (state);

  GST_RAW_SENSOR_SET (values, EXPOSURE_TIME, exposure_time, exposure.time_us);
  GST_RAW_SENSOR_SET (values, ANALOGUE_GAIN, analogue_gain,
      exposure.analogue_gain);

  /* The chip has no window, binning or flip. */
  GST_RAW_SENSOR_SET (values, OFFSET_X, offset_x, 0);
  GST_RAW_SENSOR_SET (values, OFFSET_Y, offset_y, 0);
  GST_RAW_SENSOR_SET (values, BINNING, binning, 1);
  GST_RAW_SENSOR_SET (values, HFLIP, hflip, FALSE);
  GST_RAW_SENSOR_SET (values, VFLIP, vflip, FALSE);
}

static void
copy_field (GstAmsNaneyecState *to, const GstAmsNaneyecState *from,
    GstAmsNaneyecField field)
{
  gst_ams_naneyec_set (to, field, gst_ams_naneyec_get (from, field));
}

/* The rows of the next frame were reset during the last one, so an exposure
 * shows a frame later than a gain. Holding the gain back pairs them again. */
GstAmsNaneyecState
gst_ams_naneyec_next_window (GstAmsSensor *sensor, guint64 frame,
    GstRawSensorValues *values)
{
  Naneyec *self = (Naneyec *) sensor;
  GstAmsNaneyecState latest = aim_at (self, frame + 1), written = latest, shown;

  copy_field (&written, &self->previous, GST_AMS_NANEYEC_RAMP_GAIN);
  copy_field (&written, &self->previous, GST_AMS_NANEYEC_CDS_GAIN);
  shown = written;
  copy_field (&shown, &self->previous, GST_AMS_NANEYEC_ROWS_IN_RESET);
  gst_ams_naneyec_describe (&shown, values);
  self->previous = latest;
  return written;
}

void
gst_ams_naneyec_encode (GstAmsHost *host, const GstAmsNaneyecState *state,
    guint8 bytes[2 * GST_AMS_NANEYEC_WRITE_BYTES])
{
  for (guint i = 0; i < 2; i++) {
    gst_ams_naneyec_encode_write (i, state->config[i],
        bytes + i * GST_AMS_NANEYEC_WRITE_BYTES);
    gst_ams_host_log_write (host, i, state->config[i]);
  }
}
