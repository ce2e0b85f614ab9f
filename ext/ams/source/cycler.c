/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "cycler.h"

#include "exposure.h"
#include "ticker.h"

#include <math.h>

#define POLLS_A_FRAME 8
#define MIN_POLL_US 200
#define MAX_POLL_US 10000

/* Drivers may reach one value by two ways of arithmetic. */
#define MAX_ROUNDING_ERROR 1e-6

/* The settings after the exposure's, which go through the driver's update(). */
#define FIRST_SWITCH GST_AMS_CYCLE_STROBE
#define N_SETTINGS GST_AMS_CYCLE_N_SETTINGS

static const GstRawField fields[N_SETTINGS] = { GST_RAW_FIELD_EXPOSURE_TIME,
  GST_RAW_FIELD_ANALOGUE_GAIN, GST_RAW_FIELD_DIGITAL_GAIN, GST_RAW_FIELD_STROBE,
  GST_RAW_FIELD_CONTEXT };

struct _GstAmsCycler {
  GstAmsCycle cycle;
  GstAmsConnection *connection;
  GstAmsDelayedControls *controls;
  GstAmsTicker *ticker;
  GError *error; /* of a write in the ticker's thread */

  GstAmsExposure next_default; /* for the next round */
  GstAmsExposure default_exposure;
  GstAmsExposure exposures[GST_AMS_CYCLE_MAX_STEPS]; /* rounded */
  gint default_switches[N_SETTINGS];
  gint switches[N_SETTINGS]; /* as written */

  guint64 first_frame; /* of the first round; those before have step 0 too */
  guint64 round; /* of the last exposure written */
  guint64 served_frame; /* the next frame at the time of the last writes */
  gboolean warned_of_limit;
};

#define FAIL(error, ...) \
  (g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, \
       __VA_ARGS__), \
      FALSE)

static gboolean
check_limits (const GstAmsCycle *cycle, GstAmsSensor *sensor, GError **error)
{
  for (guint step = 0; step < cycle->n_steps; step++) {
    for (guint i = 0; i < FIRST_SWITCH; i++) {
      gdouble value = cycle->steps[step][i];
      g_autofree gchar *limit = isnan (value)
          ? NULL
          : gst_ams_exposure_explain_limit (sensor, cycle->pspecs[i]->name,
                value);

      if (limit)
        return FAIL (error, "In step %u of the cycle, %s=%g %s", step,
            cycle->pspecs[i]->name, value, limit);
    }
  }
  return TRUE;
}

static gboolean
check_setting (GstAmsConnection *connection, guint index, const gchar *name,
    GError **error)
{
  GstAmsSensor *sensor = connection->sensor;
  const GstAmsSensorOps *ops = sensor->ops;

  if (ops->can_cycle && !ops->can_cycle (sensor, name, error))
    return FALSE;
  if (index < FIRST_SWITCH ? !ops->write_exposure : !ops->can_cycle)
    return FAIL (error, "A cycle cannot set %s with %s: %s.", name,
        connection->name,
        connection->limitation ? connection->limitation
                               : "the sensor does not offer it");
  if (!ops->run_cycle &&
      !(gst_ams_sensor_get_values (sensor).known & fields[index]))
    return FAIL (error,
        "A cycle cannot set %s here, as each frame's value is not known with "
        "%s and these settings. Take it out of the cycle.",
        name, connection->name);
  return TRUE;
}

gboolean
gst_ams_cycler_check (const GstAmsCycle *cycle, GstAmsConnection *connection,
    const GstAmsMode *mode, GError **error)
{
  if (cycle->n_steps > 0 &&
      (mode->unframed ||
          (!connection->sensor->ops->run_cycle &&
              !connection->capture->ops->next_frame)))
    return FAIL (error,
        "A cycle is not possible with %s, which does not tell when a frame "
        "begins. Remove cycle, or connect the sensor directly.",
        connection->name);
  for (guint i = 0; i < N_SETTINGS; i++) {
    if (cycle->pspecs[i] &&
        !check_setting (connection, i, cycle->pspecs[i]->name, error))
      return FALSE;
  }
  return check_limits (cycle, connection->sensor, error);
}

GstAmsCycler *
gst_ams_cycler_new (const GstAmsCycle *cycle, GstAmsConnection *connection,
    GstAmsDelayedControls *controls)
{
  GstAmsCycler *self = g_new0 (GstAmsCycler, 1);

  self->cycle = *cycle;
  self->connection = connection;
  self->controls = controls;
  gst_ams_cycler_take_defaults (self);
  return self;
}

void
gst_ams_cycler_free (GstAmsCycler *self)
{
  g_clear_pointer (&self->ticker, gst_ams_ticker_free);
  g_clear_error (&self->error);
  g_free (self);
}

static void
put_switch (GstAmsCycler *self, guint index, gint number)
{
  GParamSpec *pspec = self->cycle.pspecs[index];
  g_auto (GValue) value = G_VALUE_INIT;

  g_value_init (&value, pspec->value_type);
  if (G_VALUE_HOLDS_ENUM (&value))
    g_value_set_enum (&value, number);
  else
    g_value_set_boolean (&value, number);
  gst_ams_settings_set_by_name (self->connection->sensor->host->settings,
      pspec->name, &value);
  self->switches[index] = number;
}

void
gst_ams_cycler_take_defaults (GstAmsCycler *self)
{
  for (guint i = FIRST_SWITCH; i < N_SETTINGS; i++) {
    if (!self->cycle.pspecs[i])
      continue;
    self->default_switches[i] =
        gst_ams_settings_get_int (self->connection->sensor->host->settings,
            &(GstAmsIntSetting){ self->cycle.pspecs[i]->name });
    put_switch (self, i, self->switches[i]);
  }
}

gboolean
gst_ams_cycler_sets (GstAmsCycler *self, const gchar *name)
{
  for (guint i = 0; i < N_SETTINGS; i++) {
    if (self->cycle.pspecs[i] &&
        g_str_equal (self->cycle.pspecs[i]->name, name))
      return TRUE;
  }
  return FALSE;
}

static gint
get_switch (GstAmsCycler *self, guint step, guint index)
{
  gdouble value = self->cycle.steps[step][index];

  return isnan (value) ? self->default_switches[index] : (gint) value;
}

static guint64
count_steps (GstAmsCycler *self, guint64 frame)
{
  return frame - MIN (frame, self->first_frame);
}

static guint
planned_step (GstAmsCycler *self, guint64 frame)
{
  return count_steps (self, frame) % self->cycle.n_steps;
}

/* The sensor's timing may change while it runs, and with it the values that it
 * can have. Returns whether any step has changed. */
static gboolean
round_steps (GstAmsCycler *self)
{
  GstAmsSensor *sensor = self->connection->sensor;
  g_autoptr (GError) limit = NULL;
  gboolean changed = FALSE;

  self->default_exposure = self->next_default;
  for (guint step = 0;
       step < self->cycle.n_steps && sensor->ops->round_exposure; step++) {
    GstAmsExposure exposure = self->default_exposure;

    for (guint i = 0; i < FIRST_SWITCH; i++) {
      if (!isnan (self->cycle.steps[step][i]))
        *gst_ams_exposure_member (&exposure, self->cycle.pspecs[i]->name) =
            self->cycle.steps[step][i];
    }
    sensor->ops->round_exposure (sensor, &exposure);
    changed |= !gst_ams_exposure_equal (&exposure, &self->exposures[step]);
    self->exposures[step] = exposure;
  }
  if (changed && !self->warned_of_limit &&
      !check_limits (&self->cycle, sensor, &limit)) {
    gst_ams_host_warn (sensor->host, "%s", limit->message);
    self->warned_of_limit = TRUE;
  }
  return changed;
}

static gboolean
write_switch (GstAmsCycler *self, guint index, guint step, GError **error)
{
  gint number = get_switch (self, step, index);

  if (number == self->switches[index] &&
      gst_ams_delayed_controls_is_started (self->controls))
    return TRUE;
  put_switch (self, index, number);
  return gst_ams_delayed_controls_update (self->controls,
      self->cycle.pspecs[index]->name, error);
}

static gboolean
write_first_step (GstAmsCycler *self, GError **error)
{
  round_steps (self);
  for (guint i = FIRST_SWITCH; i < N_SETTINGS; i++) {
    if (self->cycle.pspecs[i] && !write_switch (self, i, 0, error))
      return FALSE;
  }
  return gst_ams_delayed_controls_write_exposure (self->controls,
      &self->exposures[0], error);
}

static gboolean
write_due_steps (GstAmsCycler *self, GError **error)
{
  GstAmsDelayedControls *controls = self->controls;
  GstAmsCapture *capture = self->connection->capture;
  guint64 frame, round;

  /* Until the first frame begins, a write might still reach it. */
  if (gst_ams_delayed_controls_next_frame (controls) == self->served_frame &&
      !self->connection->sensor->on_demand)
    return TRUE;
  if (capture->ops->avoid_frame_start)
    capture->ops->avoid_frame_start (capture);
  self->served_frame = gst_ams_delayed_controls_next_frame (controls);

  for (guint i = FIRST_SWITCH; i < N_SETTINGS; i++) {
    if (!self->cycle.pspecs[i])
      continue;
    frame = self->served_frame +
        gst_ams_delayed_controls_get_lead (controls,
            self->cycle.pspecs[i]->name);
    if (!write_switch (self, i, planned_step (self, frame), error))
      return FALSE;
  }

  /* The frames of one round belong together, so they share the defaults. */
  frame =
      self->served_frame + gst_ams_delayed_controls_get_lead (controls, NULL);
  round = count_steps (self, frame) / self->cycle.n_steps;
  if (round != self->round || planned_step (self, frame) == 0)
    round_steps (self);
  self->round = round;
  return gst_ams_delayed_controls_write_exposure (controls,
      &self->exposures[planned_step (self, frame)], error);
}

gboolean
gst_ams_cycler_follow (GstAmsCycler *self, const GstAmsExposure *exposure,
    GError **error)
{
  GstAmsSensor *sensor = self->connection->sensor;

  self->next_default = *exposure;
  if (self->error) {
    g_propagate_error (error, g_steal_pointer (&self->error));
    return FALSE;
  }
  if (gst_ams_delayed_controls_is_started (self->controls)) {
    if (!sensor->ops->run_cycle)
      return write_due_steps (self, error);
    if (!round_steps (self))
      return TRUE;
  } else if (!write_first_step (self, error)) {
    return FALSE;
  }
  if (sensor->ops->run_cycle)
    sensor->ops->run_cycle (sensor, self->exposures, self->cycle.n_steps);
  return TRUE;
}

static void
tick (gpointer data)
{
  GstAmsCycler *self = data;

  if (!self->error && !self->connection->sensor->on_demand)
    write_due_steps (self, &self->error);
}

void
gst_ams_cycler_start (GstAmsCycler *self, const GstAmsMode *mode)
{
  GstAmsSensor *sensor = self->connection->sensor;
  gint64 poll_us;

  if (sensor->ops->run_cycle || mode->info.fps_n == 0)
    return;
  for (guint i = 0; i < N_SETTINGS; i++) {
    guint lead = self->cycle.pspecs[i]
        ? gst_ams_delayed_controls_get_lead (self->controls,
              i < FIRST_SWITCH ? NULL : self->cycle.pspecs[i]->name)
        : 0;

    self->first_frame = MAX (self->first_frame, lead);
  }
  poll_us = gst_ams_mode_get_period (mode) / GST_USECOND / POLLS_A_FRAME;
  if (!self->connection->capture->simulated_time)
    self->ticker = gst_ams_ticker_new (&sensor->host->lock,
        CLAMP (poll_us, MIN_POLL_US, MAX_POLL_US), tick, self);
}

static gboolean
has_value (GstAmsCycler *self, guint step, guint index,
    const GstRawSensorValues *values)
{
  GParamSpec *pspec = self->cycle.pspecs[index];
  GstAmsExposure shown = { values->exposure_time, values->analogue_gain,
    values->digital_gain };

  if (!(values->known & fields[index]))
    return FALSE;
  if (index == GST_AMS_CYCLE_STROBE)
    return !values->strobe == !get_switch (self, step, index);
  if (index == GST_AMS_CYCLE_CONTEXT)
    return g_str_equal (values->context,
        g_enum_get_value (G_PARAM_SPEC_ENUM (pspec)->enum_class,
            get_switch (self, step, index))
            ->value_nick);
  return fabs (*gst_ams_exposure_member (&shown, pspec->name) /
                 *gst_ams_exposure_member (&self->exposures[step],
                     pspec->name) -
             1) < MAX_ROUNDING_ERROR;
}

static gboolean
has_step (GstAmsCycler *self, guint step, const GstRawSensorValues *values)
{
  for (guint i = 0; i < N_SETTINGS; i++) {
    if (self->cycle.pspecs[i] && !has_value (self, step, i, values))
      return FALSE;
  }
  return TRUE;
}

void
gst_ams_cycler_label (GstAmsCycler *self, guint64 frame,
    GstRawSensorValues *values)
{
  guint n_steps = self->cycle.n_steps, planned = planned_step (self, frame);

  /* Steps may be alike. After a late write a frame has an earlier one. */
  for (guint n_late = 0; n_late < n_steps; n_late++) {
    guint step = (planned + n_steps - n_late) % n_steps;

    if (has_step (self, step, values)) {
      GST_RAW_SENSOR_SET (values, CYCLE_STEP, cycle_step, step);
      break;
    }
  }
  if (!GST_RAW_SENSOR_HAS (values, CYCLE_STEP) || values->cycle_step != planned)
    GST_AMS_LOG (self->connection->sensor->host,
        "frame %" G_GUINT64_FORMAT " missed step %u of the cycle", frame,
        planned);
}

gboolean
gst_ams_cycler_is_metered (GstAmsCycler *self, const GstRawSensorValues *values)
{
  guint metered = 0;

  for (guint i = 0; i < FIRST_SWITCH; i++) {
    if (self->cycle.pspecs[i])
      return FALSE;
  }
  for (guint step = self->cycle.n_steps; step-- > 0;) {
    if (get_switch (self, step, GST_AMS_CYCLE_STROBE))
      metered = step;
  }
  return GST_RAW_SENSOR_HAS (values, CYCLE_STEP) &&
      values->cycle_step == metered;
}
