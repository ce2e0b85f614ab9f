/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "frame-intake.h"

#include <string.h>

void
gst_ams_frame_intake_start (GstAmsFrameIntake *self,
    GstAmsConnection *connection, const GstAmsMode *mode)
{
  *self = (GstAmsFrameIntake){ .connection = connection,
    .mode = mode,
    .is_guess = connection->sensor->timing_is_a_guess };
  gst_ams_frame_intake_update (self);
}

void
gst_ams_frame_intake_update (GstAmsFrameIntake *self)
{
  GstAmsSensor *sensor = self->connection->sensor;

  /* A capture that gives the exposures itself also watches its own clock. */
  if (!sensor->ops->get_values || sensor->on_demand ||
      self->mode->info.fps_n == 0 || self->mode->unframed ||
      self->connection->capture->simulated_time) {
    self->claimed_us = 0;
    gst_ams_period_check_interrupt (&self->check);
    return;
  }
  self->claimed_us = gst_ams_sensor_get_timing (sensor).period_us;
  if (self->claimed_us == 0)
    self->claimed_us = gst_ams_mode_get_period (self->mode) / 1e3;
}

void
gst_ams_frame_intake_stop (GstAmsFrameIntake *self)
{
  g_queue_clear_full (&self->held, (GDestroyNotify) gst_buffer_unref);
}

static void
check_period (GstAmsFrameIntake *self, GstBuffer *buffer)
{
  GstAmsHost *host = self->connection->capture->host;
  GstAmsPeriodVerdict before = self->check.verdict;

  /* Without the capture's own times there is nothing to wait for. */
  if (!GST_BUFFER_PTS_IS_VALID (buffer))
    self->is_guess = FALSE;
  if (!GST_BUFFER_PTS_IS_VALID (buffer) || self->claimed_us == 0)
    return;
  gst_ams_period_check_add (&self->check, GST_BUFFER_OFFSET (buffer),
      GST_BUFFER_PTS (buffer), self->claimed_us);
  if (self->check.verdict == before)
    return;
  GST_AMS_INFO (host, "frames come every %.0f us; the driver says %.0f us",
      self->check.measured_us, self->claimed_us);
  if (self->check.verdict == GST_AMS_PERIOD_DIFFERENT && !self->warned) {
    self->warned = TRUE;
    gst_ams_host_warn (host,
        "Frames come from %s at %.4g fps, but its driver says %.4g fps. Its "
        "exposure times are then wrong too, and are left out of the metas. "
        "Check the sensor's clock, or update the kernel driver.",
        self->connection->name, 1e6 / self->check.measured_us,
        1e6 / self->claimed_us);
  }
}

/* A frame that was waited for is new. Any other may be as old as its place in
 * the capture's queue. */
static void
note_read (GstAmsFrameIntake *self, gint64 began_us)
{
  guint n_queued = MIN (self->connection->capture->queue_length,
      GST_AMS_INTAKE_READS_KEPT - 1);
  gint64 *times = self->read_at_us;

  memmove (times + 1, times, sizeof (self->read_at_us) - sizeof (*times));
  times[0] = g_get_monotonic_time ();
  if (times[0] - began_us >= self->claimed_us / 4)
    n_queued = 0;
  self->not_before_us = MAX (self->not_before_us, times[n_queued]);
}

static GstAmsFramePlace
find_place (GstAmsFrameIntake *self, GstBuffer *buffer)
{
  guint64 time_us = GST_BUFFER_PTS (buffer) / GST_USECOND;

  if (GST_BUFFER_PTS_IS_VALID (buffer))
    return (GstAmsFramePlace){ GST_BUFFER_OFFSET (buffer), time_us, time_us };
  return (GstAmsFramePlace){ GST_BUFFER_OFFSET (buffer), self->not_before_us,
    self->read_at_us[0] };
}

static GstBuffer *
read_capture (GstAmsFrameIntake *self, gint64 deadline_us, GError **error)
{
  GstAmsCapture *capture = self->connection->capture;
  gint64 began_us = g_get_monotonic_time ();
  GstBuffer *buffer;

  if (self->mode->n_frames > 0 && self->n_read >= self->mode->n_frames)
    return NULL;
  /* Behind a slow reader, some captures lose frames without counting them. */
  if (began_us - self->read_at_us[0] > self->claimed_us &&
      self->check.verdict != GST_AMS_PERIOD_DIFFERENT)
    gst_ams_period_check_interrupt (&self->check);
  if (!(buffer = capture->ops->read (capture, deadline_us, error)))
    return NULL;
  note_read (self, began_us);
  self->n_read = GST_BUFFER_OFFSET (buffer) + 1;
  check_period (self, buffer);
  return buffer;
}

static gboolean
awaits_verdict (const GstAmsFrameIntake *self)
{
  return self->is_guess && self->claimed_us > 0 &&
      self->check.verdict == GST_AMS_PERIOD_UNMEASURED;
}

GstBuffer *
gst_ams_frame_intake_read (GstAmsFrameIntake *self, GstAmsFramePlace *place,
    gint64 deadline_us, GError **error)
{
  g_autoptr (GError) failure = NULL;
  GstBuffer *buffer;

  while ((self->held.length == 0 ||
             (awaits_verdict (self) &&
                 self->n_read < GST_AMS_PERIOD_CHECK_FRAMES)) &&
      (buffer = read_capture (self, deadline_us, &failure)))
    g_queue_push_tail (&self->held, buffer);

  /* A fault shows again once the frames before it have gone on. */
  if (failure &&
      (self->held.length == 0 ||
          g_error_matches (failure, G_IO_ERROR, G_IO_ERROR_CANCELLED))) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return NULL;
  }
  if ((buffer = g_queue_pop_head (&self->held)))
    *place = find_place (self, buffer);
  return buffer;
}

gboolean
gst_ams_frame_intake_doubts_timing (const GstAmsFrameIntake *self)
{
  return awaits_verdict (self) ||
      self->check.verdict == GST_AMS_PERIOD_DIFFERENT;
}
