/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "reader.h"

#include "auto-exposure.h"
#include "converter.h"
#include "frame-intake.h"
#include "wire.h"

#include <gst/rawsensor/gstrawdamage.h>
#include <gst/rawsensor/gstrawdepacketizer.h>
#include <gst/rawsensor/gstrawerror.h>

struct _GstAmsReader {
  GstBaseSrc *src;
  GstAmsHost *host;
  GstAmsLifecycle *device;
  GstAmsRequests *requests;
  GstAmsControls *controls;
  GstAmsTimestamps *timestamps;

  GstAmsFrameIntake intake;
  GstAmsAutoExposure auto_exposure;
  GstAmsConverter converter;
  const GstAmsMode *mode;
  GstAmsFormat format;

  GMutex stats_lock;
  GstRawDamage damage;
  GstRawDepacketizer *depacketizer; /* outlasts the stream, for its counters */

  guint64 first_sequence; /* of this start of the sensor */
  guint64 next_sequence;
  guint64 wire_origin; /* an unframed wire's number for sequence 0 */
  GstClockTime wire_pts; /* of the last frame found in it */
  gboolean any_captured;
  gboolean drained;
  gboolean discont;

  /* Of the latest buffer from the capture. */
  GstAmsFramePlace frame;
  GstClockTime exposure_end; /* CLOCK_MONOTONIC, or none */
};

GstAmsReader *
gst_ams_reader_new (GstBaseSrc *src, GstAmsLifecycle *device,
    GstAmsRequests *requests, GstAmsControls *controls,
    GstAmsTimestamps *timestamps)
{
  GstAmsReader *self = g_new (GstAmsReader, 1);

  *self = (GstAmsReader){ src, device->host, device, requests, controls,
    timestamps, .mode = &device->mode };
  g_mutex_init (&self->stats_lock);
  return self;
}

static void
set_depacketizer (GstAmsReader *self, GstRawDepacketizer *depacketizer)
{
  g_mutex_lock (&self->stats_lock);
  g_clear_pointer (&self->depacketizer, gst_raw_depacketizer_free);
  self->depacketizer = depacketizer;
  g_mutex_unlock (&self->stats_lock);
}

void
gst_ams_reader_free (GstAmsReader *self)
{
  set_depacketizer (self, NULL);
  g_mutex_clear (&self->stats_lock);
  g_free (self);
}

void
gst_ams_reader_reset (GstAmsReader *self)
{
  set_depacketizer (self, NULL);
  g_mutex_lock (&self->stats_lock);
  gst_raw_damage_reset (&self->damage);
  g_mutex_unlock (&self->stats_lock);
  self->next_sequence = 0;
}

static GstRawDepacketizer *
new_depacketizer (GstAmsReader *self)
{
  const GstRawInfo *info = &self->mode->info;
  /* A depayloader downstream posts the histograms itself. */
  GstRawDepacketizer *depacketizer =
      gst_raw_depacketizer_new (gst_ams_wire_new_decoder (self->mode),
          self->format.native ? NULL : GST_ELEMENT (self->src));

  gst_raw_depacketizer_set_mosaic (depacketizer, info->mosaic);
  gst_raw_depacketizer_set_tile (depacketizer, info->tile);
  gst_raw_depacketizer_set_framerate (depacketizer, info->fps_n, info->fps_d);
  return depacketizer;
}

void
gst_ams_reader_start (GstAmsReader *self, const GstAmsFormat *format)
{
  self->format = *format;
  self->first_sequence = self->next_sequence;
  self->any_captured = self->drained = FALSE;
  self->discont = TRUE;
  self->converter.junk_bits = self->mode->junk_bits;
  self->converter.uncached = self->device->connection.capture->uncached &&
      self->mode->wire == GST_AMS_WIRE_NONE;
  set_depacketizer (self,
      self->mode->wire != GST_AMS_WIRE_NONE ? new_depacketizer (self) : NULL);
  gst_ams_frame_intake_start (&self->intake, &self->device->connection,
      self->mode);
  gst_ams_auto_exposure_init (&self->auto_exposure, self->host, self->requests,
      self->device->descriptor->gain_is_undocumented);
}

void
gst_ams_reader_stop (GstAmsReader *self)
{
  gst_ams_frame_intake_stop (&self->intake);
  gst_ams_converter_clear (&self->converter);
  if (self->depacketizer)
    gst_raw_depacketizer_flush (self->depacketizer);
}

void
gst_ams_reader_allow_padding (GstAmsReader *self, gboolean allowed)
{
  self->converter.padding_allowed = allowed;
}

GstStructure *
gst_ams_reader_get_stats (GstAmsReader *self)
{
  GstStructure *stats;

  g_mutex_lock (&self->stats_lock);
  stats = gst_raw_damage_get_stats (&self->damage);
  if (self->depacketizer)
    gst_raw_depacketizer_add_stats (self->depacketizer, stats);
  g_mutex_unlock (&self->stats_lock);
  return stats;
}

static void
set_sequence (GstAmsReader *self, GstBuffer *buffer, GstRawSensorValues *values,
    guint64 sequence)
{
  GST_RAW_SENSOR_SET (values, SEQUENCE, sequence, sequence);
  GST_BUFFER_OFFSET (buffer) = sequence;
  GST_BUFFER_OFFSET_END (buffer) = self->next_sequence = sequence + 1;
}

static void
describe (GstAmsReader *self, GstBuffer *buffer)
{
  GstAmsConnection *connection = &self->device->connection;
  GstClockTime period = gst_ams_mode_get_period (self->mode);
  GstClockTime captured = GST_BUFFER_PTS (buffer);
  GstRawSensorValues values;
  GstAmsFrameTiming timing;

  self->any_captured = TRUE;
  gst_raw_sensor_meta_get (buffer, &values);
  gst_ams_host_lock (self->host);
  gst_ams_controls_describe_frame (self->controls, &self->frame, &values);
  timing = gst_ams_sensor_get_timing (connection->sensor);
  gst_ams_host_unlock (self->host);
  GST_RAW_SENSOR_SET_STRING (&values, SENSOR, sensor,
      self->device->descriptor->name);

  self->exposure_end =
      GST_CLOCK_TIME_IS_VALID (captured) && !self->mode->unframed
      ? captured - (gint64) (timing.exposure_to_readout_us * GST_USECOND)
      : GST_CLOCK_TIME_NONE;
  if (!GST_CLOCK_TIME_IS_VALID (self->timestamps->last_pts))
    self->wire_pts = 0;
  GST_BUFFER_PTS (buffer) = gst_ams_timestamps_stamp (self->timestamps,
      captured, gst_ams_read_clocks (GST_ELEMENT (self->src)),
      connection->capture->simulated_time ? period : GST_CLOCK_TIME_NONE);
  GST_BUFFER_OFFSET (buffer) = GST_BUFFER_OFFSET_NONE;
  if (!self->mode->unframed) {
    set_sequence (self, buffer, &values,
        self->first_sequence + self->frame.number);
    GST_BUFFER_DURATION (buffer) = period;
  }
  gst_raw_sensor_meta_set (buffer, &values);
  GST_AMS_LOG (self->host,
      "capture %" G_GUINT64_FORMAT " at %" GST_TIME_FORMAT ": %" G_GSIZE_FORMAT
      " bytes, exposed for %.1f us",
      self->frame.number, GST_TIME_ARGS (GST_BUFFER_PTS (buffer)),
      gst_buffer_get_size (buffer),
      GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME) ? values.exposure_time : -1);
}

static void
post_qos (GstAmsReader *self, GstBuffer *frame, const GstRawDamage *damage)
{
  guint64 n_dropped = damage->frames_lost + damage->frames_skipped;
  GstMessage *message = gst_message_new_qos (GST_OBJECT (self->src), TRUE,
      GST_BUFFER_PTS (frame), GST_CLOCK_TIME_NONE, GST_BUFFER_PTS (frame),
      GST_BUFFER_DURATION (frame));

  GST_AMS_DEBUG (self->host,
      "%" G_GUINT64_FORMAT
      " frames lost or skipped by frame %" G_GUINT64_FORMAT,
      n_dropped, GST_BUFFER_OFFSET (frame));
  gst_message_set_qos_stats (message, GST_FORMAT_BUFFERS,
      damage->frames - damage->frames_skipped, n_dropped);
  gst_element_post_message (GST_ELEMENT (self->src), message);
}

/* Returns whether the frame goes downstream. */
static gboolean
count_damage (GstAmsReader *self, GstBuffer *frame, GError **error)
{
  GstRawCaptureError verdict;
  GstRawDamage damage;
  guint64 lost_before;

  g_mutex_lock (&self->stats_lock);
  lost_before = self->damage.frames_lost;
  self->damage.policy =
      gst_ams_requests_get_int (self->requests, &setting_capture_error);
  verdict = gst_raw_damage_apply (&self->damage, frame, error);
  damage = self->damage;
  g_mutex_unlock (&self->stats_lock);

  if (damage.frames_lost > lost_before || verdict == GST_RAW_CAPTURE_ERROR_SKIP)
    post_qos (self, frame, &damage);
  return verdict == GST_RAW_CAPTURE_ERROR_KEEP;
}

static void
auto_expose (GstAmsReader *self, GstBuffer *frame, const GstRawInfo *info)
{
  GstAmsSensor *sensor = self->device->connection.sensor;
  GstRawSensorValues values;
  GstAmsMetering metering;
  GstAmsExposure shown;

  if (!sensor->ops->write_exposure ||
      !gst_ams_auto_exposure_meter (&self->auto_exposure, frame, info,
          &metering))
    return;
  gst_raw_sensor_meta_get (frame, &values);
  gst_ams_host_lock (self->host);
  if (gst_ams_controls_get_metered_exposure (self->controls, &self->frame,
          &values, &shown))
    gst_ams_auto_exposure_adjust (&self->auto_exposure, sensor, &metering,
        &shown);
  gst_ams_host_unlock (self->host);
}

/* A stream that nobody controls has the size that it has. */
static gboolean
follow_stream (GstAmsReader *self, const GstRawInfo *info, GError **error)
{
  GstRawInfo *output = &self->format.output;
  GstPad *pad = GST_BASE_SRC_PAD (self->src);
  g_autoptr (GstCaps) caps = NULL;

  if (info->width == output->width && info->height == output->height &&
      info->depth == output->depth)
    return TRUE;
  gst_raw_info_to_unpacked (info, output);
  caps = gst_raw_info_to_caps (output);
  GST_AMS_INFO (self->host, "the stream is %" GST_PTR_FORMAT, caps);
  if (gst_pad_peer_query_accept_caps (pad, caps) &&
      gst_base_src_set_caps (self->src, caps))
    return TRUE;
  g_propagate_error (error, gst_raw_error_new_refused_caps (pad, caps));
  return FALSE;
}

/* Takes the frame. NULL without an error means that it was skipped. */
static GstBuffer *
finish_frame (GstAmsReader *self, GstBuffer *frame, const GstRawInfo *info,
    GError **error)
{
  if (!count_damage (self, frame, error) ||
      !follow_stream (self, info, error)) {
    gst_buffer_unref (frame);
    return NULL;
  }
  /* A converted frame is in cached memory, so it is metered afterwards. */
  frame = gst_ams_convert (&self->converter, frame, info, &self->format.output,
      error);
  if (frame)
    auto_expose (self, frame, &self->format.output);
  return frame;
}

static void
feed_depacketizer (GstAmsReader *self, GstBuffer *wire)
{
  gst_raw_depacketizer_push (self->depacketizer, wire);
  if (!self->mode->unframed)
    gst_raw_depacketizer_drain (self->depacketizer);
}

/* Frames that only the depacketizer tells apart are numbered here. The wire's
 * own numbers begin anywhere, and again after a restart. */
static GstBuffer *
pop_frame (GstAmsReader *self, GstRawInfo *info)
{
  GstBuffer *frame = gst_raw_depacketizer_pop (self->depacketizer, info);
  GstRawSensorValues values;

  if (!frame || !self->mode->unframed)
    return frame;
  gst_raw_sensor_meta_get (frame, &values);
  if (self->next_sequence == self->first_sequence ||
      (gint64) (values.sequence - self->wire_origin - self->next_sequence) < 0)
    self->wire_origin = values.sequence - self->next_sequence;
  set_sequence (self, frame, &values, values.sequence - self->wire_origin);
  gst_raw_sensor_meta_set (frame, &values);

  /* Several frames may have come in one read. */
  if (values.sequence > 0)
    GST_BUFFER_PTS (frame) = MAX (GST_BUFFER_PTS (frame), self->wire_pts + 1);
  self->wire_pts = GST_BUFFER_PTS (frame);
  return frame;
}

/* Wire bytes go downstream as they are, but auto exposure, the counters and
 * the damage policy need the frames in them. */
static GstBuffer *
finish_wire (GstAmsReader *self, GstBuffer *wire, GError **error)
{
  gboolean keep = TRUE;
  GstBuffer *frame;
  GstRawInfo info;
  guint flags = 0;

  feed_depacketizer (self, gst_buffer_ref (wire));
  while ((frame = pop_frame (self, &info))) {
    if (!*error)
      keep &= count_damage (self, frame, error) || self->mode->unframed;
    auto_expose (self, frame, &info);
    if (!self->mode->unframed)
      flags |= GST_BUFFER_FLAGS (frame) &
          (GST_BUFFER_FLAG_CORRUPTED | GST_BUFFER_FLAG_DISCONT);
    gst_buffer_unref (frame);
  }
  GST_BUFFER_FLAG_SET (wire, flags);
  if (!keep || *error)
    gst_clear_buffer (&wire);
  return wire;
}

static void
explain_timeout (GstAmsReader *self, GError **error)
{
  g_clear_error (error);
  if (self->device->connection.sensor->on_demand) {
    GST_AMS_INFO (self->host,
        "giving up on a triggered frame, as more triggers wait");
    g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED,
        "A triggered frame did not come.");
    return;
  }
  if (self->depacketizer && self->any_captured &&
      !gst_raw_depacketizer_check_found (self->depacketizer, error))
    return;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "No frame came from %s within %d ms. Check the sensor's cable, power and "
      "clock; set reconnect=true to keep trying, or timeout=0 to wait.",
      self->device->connection.name,
      gst_ams_requests_get_int (self->requests, &setting_timeout));
}

/* Frames that were asked for by trigger or by number are wanted however late,
 * and a gap in unframed bytes would damage a frame. */
static gboolean
is_stale (GstAmsReader *self, GstBuffer *captured)
{
  return self->mode->info.fps_n > 0 && self->mode->n_frames == 0 &&
      !self->mode->unframed &&
      !self->device->connection.capture->simulated_time &&
      gst_ams_timestamps_is_from_pause (self->timestamps,
          GST_BUFFER_PTS (captured));
}

static GstBuffer *
capture (GstAmsReader *self, gint64 deadline_us, GError **error)
{
  GstBuffer *buffer;

  while ((buffer = gst_ams_frame_intake_read (&self->intake, &self->frame,
              deadline_us, error)) &&
      is_stale (self, buffer)) {
    GST_AMS_LOG (self->host, "dropping a frame that was taken in PAUSED");
    gst_buffer_unref (buffer);
  }
  if (buffer)
    describe (self, buffer);
  else if (g_error_matches (*error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    explain_timeout (self, error);
  return buffer;
}

/* Reads until the depacketizer has a frame. */
static GstBuffer *
decode (GstAmsReader *self, gint64 deadline_us, GstRawInfo *info,
    GError **error)
{
  GstBuffer *frame, *wire;

  while (!(frame = pop_frame (self, info))) {
    if (self->drained) {
      gst_raw_depacketizer_check_found (self->depacketizer, error);
      return NULL;
    }
    if (g_get_monotonic_time () > deadline_us) {
      explain_timeout (self, error);
      return NULL;
    }
    if (g_cancellable_set_error_if_cancelled (self->host->cancellable, error))
      return NULL;
    if ((wire = capture (self, deadline_us, error))) {
      feed_depacketizer (self, wire);
    } else if (*error) {
      return NULL;
    } else {
      gst_raw_depacketizer_drain (self->depacketizer);
      self->drained = TRUE;
    }
  }
  return frame;
}

/* More than any sensor takes from the end of an exposure to its last row. */
#define TRIGGERED_READOUT_US G_USEC_PER_SEC

static gint64
get_deadline_us (GstAmsReader *self, gboolean triggers_wait)
{
  GstAmsConnection *connection = &self->device->connection;
  GstClockTime period = gst_ams_mode_get_period (self->mode);
  gint64 timeout_ms =
      gst_ams_requests_get_int (self->requests, &setting_timeout);
  /* The first frame may take an exposure and a readout. */
  guint n_periods = 2 + connection->capture->n_frames_held;

  if (connection->sensor->on_demand && triggers_wait)
    return g_get_monotonic_time () + TRIGGERED_READOUT_US +
        (gint64) self->controls->delayed.exposure.time_us;
  if (connection->sensor->on_demand || timeout_ms == 0)
    return G_MAXINT64;
  return g_get_monotonic_time () + timeout_ms * 1000 +
      (GST_CLOCK_TIME_IS_VALID (period) ? n_periods * period / GST_USECOND : 0);
}

static gboolean
prepare (GstAmsReader *self, gboolean triggers_wait, gint64 *deadline_us,
    GError **error)
{
  gboolean ok;

  gst_ams_host_lock (self->host);
  ok = gst_ams_controls_apply (self->controls, error);
  gst_ams_frame_intake_update (&self->intake);
  *deadline_us = get_deadline_us (self, triggers_wait);
  gst_ams_host_unlock (self->host);
  return ok &&
      !g_cancellable_set_error_if_cancelled (self->host->cancellable, error);
}

/* This comes last: auto exposure works as well with times on a wrong scale. */
static GstBuffer *
settle_exposure_time (GstAmsReader *self, GstBuffer *buffer)
{
  GstRawSensorValues values;
  GstClockTime duration;

  gst_raw_sensor_meta_get (buffer, &values);
  if (!GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME))
    return buffer;
  buffer = gst_buffer_make_writable (buffer);
  duration = values.exposure_time * GST_USECOND;
  if (gst_ams_frame_intake_doubts_timing (&self->intake)) {
    values.known &=
        ~(GST_RAW_FIELD_EXPOSURE_TIME | GST_RAW_FIELD_SHORT_EXPOSURE_TIME);
    gst_raw_sensor_meta_set (buffer, &values);
  } else if (GST_CLOCK_TIME_IS_VALID (self->exposure_end)) {
    gst_ams_add_reference_timestamps (buffer, self->exposure_end - duration,
        duration);
  }
  return buffer;
}

GstBuffer *
gst_ams_reader_next (GstAmsReader *self, gboolean triggers_wait, GError **error)
{
  gboolean is_wire = self->mode->wire != GST_AMS_WIRE_NONE;
  GstBuffer *buffer = NULL;
  gint64 deadline_us;

  while (!buffer && !*error &&
      prepare (self, triggers_wait, &deadline_us, error)) {
    GstRawInfo info = self->mode->info;

    buffer = is_wire && !self->format.native
        ? decode (self, deadline_us, &info, error)
        : capture (self, deadline_us, error);
    if (!buffer)
      break;
    buffer = is_wire && self->format.native
        ? finish_wire (self, buffer, error)
        : finish_frame (self, buffer, &info, error);
  }
  if (!buffer)
    return NULL;
  if (self->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->discont = FALSE;
  return settle_exposure_time (self, buffer);
}
