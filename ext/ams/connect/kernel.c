/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "kernel.h"

#include "kernel-timing.h"

#include <math.h>

/* More gain steps than this would be another driver than the one we know. */
#define MAX_GAIN_CONTROL 0xFFF

typedef struct {
  GstAmsSensor parent;
  GstAmsV4l2Camera *camera;
  const GstAmsKernelDriver *driver;
  GstAmsLimits limits;
  GArray *timings;
  GstRawMosaic mosaic; /* unflipped */
  gboolean can_hflip;
  gboolean can_vflip;
  gboolean can_test;
  gint min_gain;
  gint max_gain; /* below min_gain if there is no gain */

  gboolean hflip;
  gboolean vflip;
  gdouble line_time;
  gdouble overlap;
  gint min_exposure; /* lines */
  gint max_exposure;
  GstAmsExposure exposure;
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
  return gst_ams_set_device_error (error, node->path, action, failure);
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
find_exposure_range (KernelSensor *self, const GstAmsKernelTiming *timing,
    gint lines)
{
  const GstAmsKernelDriver *driver = self->driver;
  struct v4l2_query_ext_ctrl range = { 0 };
  gint64 max;

  gst_ams_v4l2_node_query_control (self->camera->controls, V4L2_CID_EXPOSURE,
      &range);
  max = range.maximum;
  if (driver->exposure_is_capped)
    max -= lines - timing->min_lines;
  if (lines > 0)
    max = MIN (max, lines - (gint) driver->exposure_margin);
  if (driver->exposure_limit)
    max = MIN (max, driver->exposure_limit);

  self->line_time = timing->line_time;
  self->min_exposure = MAX (range.minimum, 1);
  self->max_exposure = MAX (max, self->min_exposure);
}

static gboolean
kernel_configure (GstAmsSensor *sensor, const GstAmsMode *mode, GError **error)
{
  KernelSensor *self = (KernelSensor *) sensor;
  const GstAmsKernelTiming *timing = find_timing (self, &mode->info, error);
  gint lines;

  if (!timing || !write_flips (self, error) ||
      !write_test_pattern (self, error))
    return FALSE;

  /* Setting a format resets the blanking, so this comes last. */
  lines = gst_ams_kernel_timing_get_lines (timing, &mode->info);
  if (timing->has_vblank &&
      !set_control (self, V4L2_CID_VBLANK, lines - mode->info.height, error))
    return FALSE;
  find_exposure_range (self, timing, lines);
  return TRUE;
}

static gint
to_lines (KernelSensor *self, gdouble time)
{
  return (gint) CLAMP (round ((time - self->overlap) / self->line_time),
      self->min_exposure, self->max_exposure);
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

  exposure->time =
      to_lines (self, exposure->time) * self->line_time + self->overlap;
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
  return set_control (self, V4L2_CID_EXPOSURE, to_lines (self, exposure->time),
             error) &&
      (!has_gain (self) ||
          set_control (self, V4L2_CID_ANALOGUE_GAIN,
              to_gain_control (self, exposure->analogue_gain), error));
}

static gboolean
kernel_update (GstAmsSensor *sensor, const gchar *name, GError **error)
{
  return !g_str_equal (name, setting_test_pattern.name) ||
      write_test_pattern ((KernelSensor *) sensor, error);
}

/* The digital gain is the driver's secret. */
static void
kernel_get_values (GstAmsSensor *sensor, GstRawSensorValues *values)
{
  KernelSensor *self = (KernelSensor *) sensor;

  GST_RAW_SENSOR_SET (values, EXPOSURE_TIME, exposure_time,
      self->exposure.time);
  GST_RAW_SENSOR_SET (values, ANALOGUE_GAIN, analogue_gain,
      self->exposure.analogue_gain);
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

  self->can_hflip =
      clear_control (self, V4L2_CID_HFLIP) && !driver->hflip_is_broken;
  self->can_vflip = clear_control (self, V4L2_CID_VFLIP);
  self->can_test = clear_control (self, V4L2_CID_TEST_PATTERN) &&
      !driver->test_pattern_is_broken;
  self->max_gain = -1;
  if (driver->gain &&
      gst_ams_v4l2_node_query_control (self->camera->controls,
          V4L2_CID_ANALOGUE_GAIN, &gain)) {
    self->min_gain = MAX (gain.minimum, 0);
    self->max_gain = MIN (gain.maximum, MAX_GAIN_CONTROL);
  }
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
      if (gst_ams_kernel_timing_measure (&timing, self->camera, self->driver,
              &failure))
        g_array_append_val (self->timings, timing);
    }
  }
  if (self->timings->len > 0 || !failure)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

GstAmsSensor *
gst_ams_kernel_sensor_open (GstAmsHost *host, GstAmsV4l2Camera *camera,
    const GstAmsKernelDriver *driver, GstAmsSize array, GError **error)
{
  static const GstAmsSensorOps ops = { .get_limits = kernel_get_limits,
    .plan = kernel_plan,
    .configure = kernel_configure,
    .free = kernel_free,
    .round_exposure = kernel_round_exposure,
    .write_exposure = kernel_write_exposure,
    .update = kernel_update,
    .get_values = kernel_get_values };
  KernelSensor *self = g_new (KernelSensor, 1);

  *self = (KernelSensor){ { &ops, host }, camera, driver,
    .limits = { { 12, 10, 8 }, { array }, 1, { 1, 1 },
        { GST_RAW_MAX_SIZE, GST_RAW_MAX_SIZE }, { 1, 1 } },
    .timings = g_array_new (FALSE, FALSE, sizeof (GstAmsKernelTiming)),
    .line_time = 1, .overlap = driver->overlap ? driver->overlap () : 0 };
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
