/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "triggers.h"

#define SHORT_PULSE_US 100

struct _GstAmsTriggers {
  GstAmsHost *host;
  GstAmsConnection *connection;
  GstAmsRequests *requests;
  GstAmsControls *controls;
  gboolean (*is_ready) (gpointer data);
  gpointer data;

  GRecMutex firing; /* held through a trigger; taken before the host's lock */
  gint n_waiting; /* atomic */

  GMutex pulse_lock; /* taken after the host's lock */
  GCond pulse_ended;
  GstAmsLine *raised; /* during a pulse */
  gboolean flushing;
};

#define FAIL(error, code, ...) \
  (g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_##code, \
       __VA_ARGS__), \
      FALSE)

GstAmsTriggers *
gst_ams_triggers_new (GstAmsLifecycle *device, GstAmsRequests *requests,
    GstAmsControls *controls, gboolean (*is_ready) (gpointer data),
    gpointer data)
{
  GstAmsTriggers *self = g_new (GstAmsTriggers, 1);

  *self = (GstAmsTriggers){ device->host, &device->connection, requests,
    controls, is_ready, data };
  g_rec_mutex_init (&self->firing);
  g_mutex_init (&self->pulse_lock);
  g_cond_init (&self->pulse_ended);
  return self;
}

void
gst_ams_triggers_free (GstAmsTriggers *self)
{
  g_rec_mutex_clear (&self->firing);
  g_mutex_clear (&self->pulse_lock);
  g_cond_clear (&self->pulse_ended);
  g_free (self);
}

static gboolean
lower_line (GstAmsTriggers *self, GError **error)
{
  GstAmsLine *line = g_steal_pointer (&self->raised);

  g_cond_signal (&self->pulse_ended);
  return !line || line->set (line, FALSE, error);
}

void
gst_ams_triggers_end_pulse (GstAmsTriggers *self)
{
  g_mutex_lock (&self->pulse_lock);
  lower_line (self, NULL);
  g_mutex_unlock (&self->pulse_lock);
}

void
gst_ams_triggers_set_flushing (GstAmsTriggers *self, gboolean flushing)
{
  g_mutex_lock (&self->pulse_lock);
  self->flushing = flushing;
  if (flushing)
    lower_line (self, NULL);
  g_mutex_unlock (&self->pulse_lock);
}

static gboolean
raise_line (GstAmsTriggers *self, GError **error)
{
  GstAmsLine *line = self->connection->trigger;
  gboolean ok;

  g_mutex_lock (&self->pulse_lock);
  ok = self->flushing || line->set (line, TRUE, error);
  if (ok && !self->flushing)
    self->raised = line;
  g_mutex_unlock (&self->pulse_lock);
  return ok;
}

static gboolean
lower_line_at (GstAmsTriggers *self, gint64 end_us, GError **error)
{
  gboolean ok;

  g_mutex_lock (&self->pulse_lock);
  while (self->raised &&
      g_cond_wait_until (&self->pulse_ended, &self->pulse_lock, end_us))
    continue;
  ok = self->raised ? lower_line (self, error)
                    : FAIL (error, FAILED,
                          "The trigger pulse was cut short, as the sensor was "
                          "stopped. Trigger again once it runs.");
  g_mutex_unlock (&self->pulse_lock);
  return ok;
}

/* Changes wait meanwhile, as they might or might not reach this frame. */
static gboolean
pulse (GstAmsTriggers *self, gint64 length_us, GError **error)
{
  gint64 end_us;
  gboolean ok;

  GST_AMS_DEBUG (self->host, "trigger pulse of %" G_GINT64_FORMAT " us",
      length_us);
  if (!raise_line (self, error))
    return FALSE;
  end_us = g_get_monotonic_time () + length_us;
  self->controls->on_hold = TRUE;
  gst_ams_host_unlock (self->host);
  ok = lower_line_at (self, end_us, error);
  gst_ams_host_lock (self->host);
  self->controls->on_hold = FALSE;
  return ok;
}

static gboolean
fire_now (GstAmsTriggers *self, GError **error)
{
  const gchar *mode =
      gst_ams_requests_get_nick (self->requests, &setting_trigger_mode);
  GstAmsDelayedControls *delayed = &self->controls->delayed;
  GstAmsSensor *sensor = self->connection->sensor;
  gboolean external = g_str_has_prefix (mode, "external");

  if (external && !self->connection->trigger)
    return FAIL (error, SETTINGS,
        "software-trigger cannot reach the sensor's trigger pin. Wire a GPIO "
        "to it, and name that in trigger-gpio.");
  if (!external && !sensor->ops->trigger)
    return gst_ams_refuse_action (self->connection, "software-trigger", error);
  if (!gst_ams_controls_apply (self->controls, error))
    return FALSE;
  gst_ams_delayed_controls_expect_frame (delayed);
  if (!external) {
    GST_AMS_DEBUG (self->host, "trigger by register");
    return sensor->ops->trigger (sensor, error);
  }
  /* In all external modes but the plain one, the edges set the exposure. */
  return pulse (self,
      g_str_equal (mode, "external") ? SHORT_PULSE_US
                                     : (gint64) delayed->exposure.time_us,
      error);
}

static gboolean
keep_for_later (GstAmsTriggers *self, GError **error)
{
  if (g_atomic_int_get (&self->n_waiting) == GST_AMS_MAX_WAITING_TRIGGERS)
    return FAIL (error, BUSY,
        "%d triggers are already waiting for the sensor to start. Set the "
        "state to PLAYING, and wait for the sensor-started message.",
        GST_AMS_MAX_WAITING_TRIGGERS);
  GST_AMS_DEBUG (self->host, "a trigger waits for the sensor to start");
  g_atomic_int_inc (&self->n_waiting);
  return TRUE;
}

static gboolean
check_mode (GstAmsTriggers *self, GError **error)
{
  return !g_str_equal (gst_ams_requests_get_nick (self->requests,
                           &setting_trigger_mode),
             "off") ||
      FAIL (error, SETTINGS,
          "software-trigger has no effect with trigger-mode=off. Set a trigger "
          "mode.");
}

gboolean
gst_ams_triggers_fire (GstAmsTriggers *self, GError **error)
{
  gboolean ok;

  if (!check_mode (self, error))
    return FALSE;
  g_rec_mutex_lock (&self->firing);
  gst_ams_host_lock (self->host);
  if (!self->connection->sensor)
    ok = gst_ams_refuse_action (self->connection, "software-trigger", error);
  else if (self->is_ready (self->data))
    ok = fire_now (self, error);
  else
    ok = keep_for_later (self, error);
  gst_ams_host_unlock (self->host);
  g_rec_mutex_unlock (&self->firing);
  return ok;
}

gboolean
gst_ams_triggers_any_waiting (GstAmsTriggers *self)
{
  return g_atomic_int_get (&self->n_waiting) > 0;
}

gboolean
gst_ams_triggers_fire_waiting (GstAmsTriggers *self, GError **error)
{
  gboolean ok = TRUE;

  if (!gst_ams_triggers_any_waiting (self))
    return TRUE;
  g_rec_mutex_lock (&self->firing);
  gst_ams_host_lock (self->host);
  if (gst_ams_triggers_any_waiting (self) && self->is_ready (self->data) &&
      !gst_ams_delayed_controls_expects_frame (&self->controls->delayed)) {
    g_atomic_int_add (&self->n_waiting, -1);
    ok = check_mode (self, error) && fire_now (self, error);
    if (!ok)
      gst_ams_triggers_drop_waiting (self);
  }
  gst_ams_host_unlock (self->host);
  g_rec_mutex_unlock (&self->firing);
  return ok;
}

void
gst_ams_triggers_drop_waiting (GstAmsTriggers *self)
{
  g_atomic_int_set (&self->n_waiting, 0);
}
