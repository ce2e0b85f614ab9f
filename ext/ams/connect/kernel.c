/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "kernel.h"

#include "kernel-strobe.h"
#include "kernel-timing.h"

#include <math.h>

/* More gain steps than this would be another driver than the one we know. */
#define MAX_GAIN_CONTROL 0xFFF

/* Frames that have begun before a write can reach them. */
#define CONTROL_DELAY_FRAMES 2

typedef struct {
  GstAmsSensor parent;
  GstAmsV4l2Camera *camera;
  const GstAmsDescriptor *mira;
  const GstAmsKernelDriver *driver;
  gboolean driver_is_known;
  GstAmsLimits limits;
  GArray *timings;
  GstRawMosaic mosaic; /* unflipped */
  gdouble overlap_us;
  gboolean can_hflip;
  gboolean can_vflip;
  gboolean can_test;
  gboolean gain_is_known;
  gint min_gain;
  gint max_gain; /* below min_gain if there is no gain */

  GstAmsKernelTiming timing; /* of the configured mode */
  gint frame_lines;
  gboolean hflip;
  gboolean vflip;
  gint min_exposure_lines;
  gint max_exposure_lines;
  GstAmsExposure exposure;
  GstAmsKernelStrobe strobe;
} KernelSensor;

static gboolean
set_control (KernelSensor *self, guint32 id, gint value, GError **error)
{
  GstAmsV4l2Node *node = self->camera->controls;
  gint failure = gst_ams_v4l2_node_set_control (node, id, value);
  g_autofree gchar *action = NULL;

  if (!failure)
    return TRUE;
  action = g_strdup_printf ("setting control 0x%08X to %d", id, value);
  return gst_ams_v4l2_node_set_sensor_error (node, action, failure, error);
}

/* What the driver cannot do stays unread, so that the source warns of it. */
static gboolean
wants (KernelSensor *self, gboolean possible, const GstAmsIntSetting *key)
{
  return possible &&
      gst_ams_settings_get_int (self->parent.host->settings, key);
}

static const GstAmsKernelTiming *
find_timing (KernelSensor *self, const GstRawInfo *info, GError **error)
{
  for (guint i = 0; i < self->timings->len; i++) {
    const GstAmsKernelTiming *timing =
        &g_array_index (self->timings, GstAmsKernelTiming, i);

    if (timing->size.width == info->width &&
        timing->size.height == info->height && timing->depth == info->depth)
      return timing;
  }
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The driver of '%s' has no mode of %ux%u at %u bits. Ask for another "
      "size or bit-depth.",
      self->camera->video->path, info->width, info->height, info->depth);
  return NULL;
}

static void
kernel_get_limits (GstAmsSensor *sensor, GstAmsLimits *limits)
{
  *limits = ((KernelSensor *) sensor)->limits;
}

static gboolean
kernel_plan (GstAmsSensor *sensor, GstAmsMode *mode, GError **error)
{
  KernelSensor *self = (KernelSensor *) sensor;
  const GstAmsKernelTiming *timing = find_timing (self, &mode->info, error);
  GstAmsSettings *settings = sensor->host->settings;

  if (!timing ||
      !gst_ams_sensor_choose_mosaic (sensor, self->mosaic, &mode->info, error))
    return FALSE;
  gst_raw_info_flip_mosaic (&mode->info,
      wants (self, self->can_hflip, &setting_hflip),
      wants (self, self->can_vflip, &setting_vflip));
  mode->mosaic_is_a_guess =
      gst_ams_settings_has (settings, &setting_color_filter) &&
      gst_ams_settings_is_default (settings, &setting_color_filter);
  gst_ams_kernel_timing_get_rates (timing, mode);
  mode->readout_us = timing->line_time_us * mode->info.height;
  return TRUE;
}

static gboolean
write_flips (KernelSensor *self, GError **error)
{
  gboolean hflip = wants (self, self->can_hflip, &setting_hflip);
  gboolean vflip = wants (self, self->can_vflip, &setting_vflip);

  if (hflip == self->hflip && vflip == self->vflip)
    return TRUE;
  if ((self->can_hflip && !set_control (self, V4L2_CID_HFLIP, hflip, error)) ||
      (self->can_vflip && !set_control (self, V4L2_CID_VFLIP, vflip, error)))
    return FALSE;
  self->hflip = hflip;
  self->vflip = vflip;
  return gst_ams_v4l2_camera_refresh_format (self->camera, error);
}

/* Drivers have one pattern, which is the first of the sensor's. */
static gboolean
write_test_pattern (KernelSensor *self, GError **error)
{
  GstAmsSettings *settings = self->parent.host->settings;
  GValue pattern = G_VALUE_INIT;

  if (!self->can_test)
    return TRUE;
  g_value_init (&pattern, G_TYPE_INT);
  g_value_transform (gst_ams_settings_peek (settings, &setting_test_pattern),
      &pattern);
  if (g_value_get_int (&pattern) <= 1)
    gst_ams_settings_get (settings, &setting_test_pattern);
  return set_control (self, V4L2_CID_TEST_PATTERN,
      g_value_get_int (&pattern) == 1, error);
}

static void
find_exposure_range (KernelSensor *self)
{
  const GstAmsKernelDriver *driver = self->driver;
  const GstAmsKernelTiming *timing = &self->timing;
  gint min_vblank = timing->min_lines - (gint) timing->size.height;
  gboolean is_capped =
      timing->has_vblank && min_vblank < driver->caps_exposure_below_vblank;
  struct v4l2_query_ext_ctrl range = { 0 };
  gint64 max;

  gst_ams_v4l2_node_query_control (self->camera->controls, V4L2_CID_EXPOSURE,
      &range);
  max = range.maximum;
  if (is_capped)
    max -= self->frame_lines - timing->min_lines;
  if (self->frame_lines > 0)
    max = MIN (max, self->frame_lines - (gint) driver->exposure_margin_lines);
  if (driver->exposure_limit_lines)
    max = MIN (max, driver->exposure_limit_lines);

  self->min_exposure_lines = MAX (range.minimum, 1);
  self->max_exposure_lines = MAX (max, self->min_exposure_lines);
  GST_AMS_INFO (self->parent.host,
      "frames of %d lines, with exposures of %d to %d%s", self->frame_lines,
      self->min_exposure_lines, self->max_exposure_lines,
      is_capped ? "; this driver allows no more in a longer frame" : "");
}

static gboolean
kernel_configure (GstAmsSensor *sensor, const GstAmsMode *mode, GError **error)
{
  KernelSensor *self = (KernelSensor *) sensor;
  const GstAmsKernelTiming *timing = find_timing (self, &mode->info, error);

  if (!timing || !write_flips (self, error) ||
      !write_test_pattern (self, error))
    return FALSE;
  if (timing->is_in_doubt && !self->timing.is_in_doubt)
    gst_ams_host_warn (sensor->host,
        "The frame interval and the pixel rate of the driver of '%s' "
        "contradict each other. Exposure times are estimates, and the metas "
        "leave them out. With i2c-force=true the source sets the registers "
        "itself.",
        self->camera->video->path);

  /* Setting a format resets the blanking, so this comes after the flips. */
  self->timing = *timing;
  self->frame_lines = gst_ams_kernel_timing_get_lines (timing, &mode->info);
  if (timing->has_vblank &&
      !set_control (self, V4L2_CID_VBLANK,
          self->frame_lines - mode->info.height, error))
    return FALSE;
  find_exposure_range (self);
  return gst_ams_kernel_strobe_update (&self->strobe, error);
}

static gboolean
kernel_start (GstAmsSensor *sensor, GError **error)
{
  return gst_ams_kernel_strobe_start (&((KernelSensor *) sensor)->strobe,
      error);
}

static void
kernel_stop (GstAmsSensor *sensor)
{
  gst_ams_kernel_strobe_stop (&((KernelSensor *) sensor)->strobe);
}

static gint
to_lines (KernelSensor *self, gdouble time_us)
{
  return (gint) CLAMP (round ((time_us - self->overlap_us) /
                           self->timing.line_time_us),
      self->min_exposure_lines, self->max_exposure_lines);
}

static gint
to_gain_control (KernelSensor *self, gdouble gain)
{
  gdouble (*gain_of) (gint) = self->driver->gain;
  gint control = self->min_gain;

  while (control < self->max_gain && gain_of (control) < gain)
    control++;
  if (control > self->min_gain &&
      gain - gain_of (control - 1) < gain_of (control) - gain)
    control--;
  return control;
}

static gboolean
has_gain (KernelSensor *self)
{
  return self->max_gain >= self->min_gain;
}

static void
kernel_round_exposure (GstAmsSensor *sensor, GstAmsExposure *exposure)
{
  KernelSensor *self = (KernelSensor *) sensor;

  exposure->time_us =
      to_lines (self, exposure->time_us) * self->timing.line_time_us +
      self->overlap_us;
  exposure->analogue_gain = has_gain (self)
      ? self->driver->gain (to_gain_control (self, exposure->analogue_gain))
      : 1;
  exposure->digital_gain = 1;
}

static gboolean
kernel_write_exposure (GstAmsSensor *sensor, const GstAmsExposure *exposure,
    GError **error)
{
  KernelSensor *self = (KernelSensor *) sensor;

  self->exposure = *exposure;
  return set_control (self, V4L2_CID_EXPOSURE,
             to_lines (self, exposure->time_us), error) &&
      (!has_gain (self) ||
          set_control (self, V4L2_CID_ANALOGUE_GAIN,
              to_gain_control (self, exposure->analogue_gain), error));
}

static gboolean
kernel_update (GstAmsSensor *sensor, const gchar *name, GError **error)
{
  KernelSensor *self = (KernelSensor *) sensor;

  if (g_str_equal (name, setting_strobe.name))
    return gst_ams_kernel_strobe_update (&self->strobe, error);
  return !g_str_equal (name, setting_test_pattern.name) ||
      write_test_pattern (self, error);
}

/* Drivers misreport the windows of their smaller sizes, and an unknown one may
 * turn the picture to suit its mounting. */
static void
get_geometry (KernelSensor *self, GstRawSensorValues *values)
{
  const GstAmsKernelTable *table =
      gst_ams_kernel_driver_find_table (self->driver, self->timing.depth);

  if (self->timing.size.width == self->mira->array.width &&
      self->timing.size.height == self->mira->array.height) {
    GST_RAW_SENSOR_SET (values, OFFSET_X, offset_x, 0);
    GST_RAW_SENSOR_SET (values, OFFSET_Y, offset_y, 0);
    GST_RAW_SENSOR_SET (values, BINNING, binning, 1);
  }
  if (self->driver_is_known && self->can_vflip) {
    GST_RAW_SENSOR_SET (values, HFLIP, hflip, self->hflip);
    GST_RAW_SENSOR_SET (values, VFLIP, vflip, self->vflip);
  } else if (table) {
    GST_RAW_SENSOR_SET (values, HFLIP, hflip, table->is_mirrored);
    GST_RAW_SENSOR_SET (values, VFLIP, vflip, FALSE);
  }
}

/* The digital gain is the driver's secret, and an unknown one's gain too. */
static void
kernel_get_values (GstAmsSensor *sensor, GstRawSensorValues *values)
{
  KernelSensor *self = (KernelSensor *) sensor;

  if (!self->timing.is_in_doubt)
    GST_RAW_SENSOR_SET (values, EXPOSURE_TIME, exposure_time,
        self->exposure.time_us);
  if (self->gain_is_known)
    GST_RAW_SENSOR_SET (values, ANALOGUE_GAIN, analogue_gain,
        self->exposure.analogue_gain);
  if (self->strobe.is_known)
    GST_RAW_SENSOR_SET (values, STROBE, strobe, self->strobe.is_on);
  get_geometry (self, values);
}

static gboolean
kernel_can_cycle (GstAmsSensor *sensor, const gchar *name, GError **error)
{
  KernelSensor *self = (KernelSensor *) sensor;
  const gchar *reason = "has no control for it";

  if (g_str_equal (name, setting_exposure_time.name)) {
    if (!self->timing.is_in_doubt)
      return TRUE;
    reason = "does not tell its true line time";
  }
  if ((g_str_equal (name, setting_analogue_gain.name) &&
          self->max_gain > self->min_gain) ||
      (g_str_equal (name, setting_strobe.name) && self->strobe.bus))
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "%s cannot cycle under control=v4l2: the driver of '%s' %s. Set %s, so "
      "that the source writes the registers itself.",
      name, self->camera->video->path, reason,
      self->strobe.bus ? "init-file" : "i2c-force=true");
  return FALSE;
}

static void
kernel_get_timing (GstAmsSensor *sensor, GstAmsFrameTiming *timing)
{
  KernelSensor *self = (KernelSensor *) sensor;
  const GstAmsKernelChip *chip = self->mira->kernel_chip;

  timing->period_us = self->frame_lines * self->timing.line_time_us;
  if (chip->get_exposure_to_readout_us)
    timing->exposure_to_readout_us = chip->get_exposure_to_readout_us ();
}

static gboolean
kernel_get_status (GstAmsSensor *sensor, const gchar *name, GValue *value)
{
  KernelSensor *self = (KernelSensor *) sensor;

  if (!g_str_equal (name, setting_strobe.name) || self->strobe.bus ||
      !self->driver->fires_strobe)
    return FALSE;
  g_value_set_boolean (value, TRUE);
  return TRUE;
}

static void
kernel_free (GstAmsSensor *sensor)
{
  g_array_unref (((KernelSensor *) sensor)->timings);
  g_free (sensor);
}

/* Controls outlast the program that set them. Returns whether there is one. */
static gboolean
clear_control (KernelSensor *self, guint32 id)
{
  return !gst_ams_v4l2_node_set_control (self->camera->controls, id, 0);
}

static void
find_controls (KernelSensor *self)
{
  const GstAmsKernelDriver *driver = self->driver;
  struct v4l2_query_ext_ctrl gain;
  gboolean has_control =
      gst_ams_v4l2_node_query_control (self->camera->controls,
          V4L2_CID_ANALOGUE_GAIN, &gain);

  gst_ams_v4l2_camera_save_controls (self->camera);
  self->can_hflip =
      clear_control (self, V4L2_CID_HFLIP) && !driver->hflip_is_broken;
  self->can_vflip = clear_control (self, V4L2_CID_VFLIP);
  self->can_test = clear_control (self, V4L2_CID_TEST_PATTERN) &&
      !driver->test_pattern_is_broken;
  self->max_gain = -1;
  if (driver->gain && has_control) {
    self->min_gain = MAX (gain.minimum, 0);
    self->max_gain = MIN (gain.maximum, MAX_GAIN_CONTROL);
  } else if (has_control) {
    gst_ams_v4l2_node_set_control (self->camera->controls,
        V4L2_CID_ANALOGUE_GAIN, gain.default_value);
  }
  self->gain_is_known = has_gain (self) ||
      (self->driver_is_known && (!has_control || gain.minimum == gain.maximum));
  GST_AMS_INFO (self->parent.host,
      "the driver's controls give exposure%s%s%s%s",
      self->max_gain > self->min_gain ? ", gain" : "",
      self->can_hflip ? ", hflip" : "", self->can_vflip ? ", vflip" : "",
      self->can_test ? ", a test pattern" : "");
}

/* Only in a mode do the controls tell its timing. */
static gboolean
measure_mode (KernelSensor *self, GstAmsKernelTiming *timing, GError **error)
{
  GstAmsV4l2Camera *camera = self->camera;
  GstAmsV4l2Request request = { .size = timing->size,
    .format = gst_ams_v4l2_offer_find (&camera->offer, timing->depth,
        GST_RAW_MOSAIC_MONO) };

  request.storage = gst_ams_v4l2_camera_choose_storage (camera, request.format,
      GST_AMS_V4L2_PACKED);
  return gst_ams_v4l2_camera_set_format (camera, &request, error) &&
      gst_ams_kernel_timing_read (timing, camera, self->driver, error);
}

/* A driver need not have every size at every depth. */
static gboolean
measure_modes (KernelSensor *self, GError **error)
{
  g_autoptr (GError) failure = NULL;

  for (const guint *depth = self->limits.depths; *depth; depth++) {
    for (guint i = 0; i < self->limits.n_sizes; i++) {
      GstAmsKernelTiming timing = { self->limits.sizes[i], *depth };

      g_clear_error (&failure);
      if (measure_mode (self, &timing, &failure))
        g_array_append_val (self->timings, timing);
      else
        GST_AMS_INFO (self->parent.host, "passing over %ux%u at %u bits: %s",
            timing.size.width, timing.size.height, *depth, failure->message);
    }
  }
  if (self->timings->len > 0 || !failure)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

GstAmsSensor *
gst_ams_kernel_sensor_open (const GstAmsDescriptor *mira,
    GstAmsV4l2Camera *camera, const GstAmsKernelSensor *kernel,
    GstAmsBus *registers, GError **error)
{
  static const GstAmsSensorOps ops = { .get_limits = kernel_get_limits,
    .plan = kernel_plan,
    .configure = kernel_configure,
    .free = kernel_free,
    .start = kernel_start,
    .stop = kernel_stop,
    .round_exposure = kernel_round_exposure,
    .write_exposure = kernel_write_exposure,
    .update = kernel_update,
    .get_values = kernel_get_values,
    .can_cycle = kernel_can_cycle,
    .get_timing = kernel_get_timing,
    .get_status = kernel_get_status };
  GstAmsHost *host = camera->video->host;
  const GstAmsKernelChip *chip = mira->kernel_chip;
  const GstAmsKernelDriver *driver = kernel->driver;
  KernelSensor *self = g_new (KernelSensor, 1);

  *self = (KernelSensor){
    .parent = { .ops = &ops, .host = host, .timing_is_a_guess = TRUE,
      .n_unsettled_frames = driver->starts_before_controls ? CONTROL_DELAY_FRAMES : 0, },
    .camera = camera,
    .mira = mira,
    .driver = driver,
    .driver_is_known = kernel->descriptor == mira,
    .limits = { { 12, 10, 8 }, { mira->array }, 1, { 1, 1 },
        { GST_RAW_MAX_SIZE, GST_RAW_MAX_SIZE }, { 1, 1 } },
    .timings = g_array_new (FALSE, FALSE, sizeof (GstAmsKernelTiming)),
    .overlap_us = chip->get_overlap_us ? chip->get_overlap_us () : 0,
    .timing.line_time_us = 1,
    .strobe = { host, chip, driver, kernel->descriptor == mira ? registers : NULL },
  };
  find_controls (self);

  /* Without flips the formats have the array's own order. */
  if (gst_ams_v4l2_camera_read_offer (camera, error)) {
    if (!driver->is_mono &&
        gst_ams_settings_has (host->settings, &setting_color_filter))
      self->mosaic = gst_ams_v4l2_offer_get_mosaic (&camera->offer);
    gst_ams_v4l2_offer_narrow (&camera->offer, &self->limits);
    self->limits.step = (GstAmsSize){ 0, 0 };
    if (measure_modes (self, error))
      return &self->parent;
  }
  kernel_free (&self->parent);
  return NULL;
}
