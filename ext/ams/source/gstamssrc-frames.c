/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source base class: from the capture's buffers to downstream's. */

#include "config.h"

#include "gstamssrc-private.h"

#include <gst/rawsensor/gstrawerror.h>

static void
annotate (GstAmsSrc *src, GstBuffer *buffer)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  guint64 number = GST_BUFFER_OFFSET (buffer);
  GstRawSensorValues values;

  gst_raw_sensor_meta_get (buffer, &values);
  gst_ams_src_lock (src);
  gst_ams_src_get_frame_values (src, number, &values);
  gst_ams_src_unlock (src);
  GST_RAW_SENSOR_SET_STRING (&values, SENSOR, sensor,
      GST_AMS_SRC_GET_CLASS (src)->descriptor->name);

  gst_ams_src_stamp (src, buffer);
  GST_BUFFER_OFFSET (buffer) = GST_BUFFER_OFFSET_NONE;
  if (!priv->mode.unframed) {
    GST_RAW_SENSOR_SET (&values, SEQUENCE, sequence,
        priv->first_sequence + number);
    priv->next_sequence = values.sequence + 1;
    GST_BUFFER_OFFSET (buffer) = values.sequence;
    GST_BUFFER_OFFSET_END (buffer) = values.sequence + 1;
    GST_BUFFER_DURATION (buffer) = gst_ams_mode_get_period (&priv->mode);
  }
  gst_raw_sensor_meta_set (buffer, &values);
  priv->n_captured++;
}

static void
post_qos (GstAmsSrc *src, GstBuffer *frame, const GstRawDamage *damage)
{
  GstMessage *message = gst_message_new_qos (GST_OBJECT (src), TRUE,
      GST_BUFFER_PTS (frame), GST_CLOCK_TIME_NONE, GST_BUFFER_PTS (frame),
      GST_BUFFER_DURATION (frame));

  gst_message_set_qos_stats (message, GST_FORMAT_BUFFERS,
      damage->frames - damage->frames_skipped,
      damage->frames_lost + damage->frames_skipped);
  gst_element_post_message (GST_ELEMENT (src), message);
}

/* Counts a frame and learns from it. Returns whether it goes downstream. */
static gboolean
review (GstAmsSrc *src, GstBuffer *frame, const GstRawInfo *info,
    GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstRawCaptureError verdict;
  GstRawDamage damage;
  guint64 lost_before;

  GST_OBJECT_LOCK (src);
  lost_before = priv->damage.frames_lost;
  priv->damage.policy =
      gst_ams_settings_get_int (priv->requested, &setting_capture_error);
  verdict = gst_raw_damage_apply (&priv->damage, frame, error);
  damage = priv->damage;
  GST_OBJECT_UNLOCK (src);

  if (damage.frames_lost > lost_before || verdict == GST_RAW_CAPTURE_ERROR_SKIP)
    post_qos (src, frame, &damage);

  gst_ams_src_auto_expose (src, frame, info);
  return verdict == GST_RAW_CAPTURE_ERROR_KEEP;
}

/* A stream that nobody controls has the size that it has. */
static gboolean
follow_stream (GstAmsSrc *src, const GstRawInfo *info, GError **error)
{
  GstRawInfo *output = &gst_ams_src_get_private (src)->format.output;
  g_autoptr (GstCaps) caps = NULL;

  if (info->width == output->width && info->height == output->height &&
      info->depth == output->depth)
    return TRUE;
  gst_raw_info_to_unpacked (info, output);
  caps = gst_raw_info_to_caps (output);
  if (gst_pad_peer_query_accept_caps (GST_BASE_SRC_PAD (src), caps) &&
      gst_base_src_set_caps (GST_BASE_SRC (src), caps))
    return TRUE;
  g_propagate_error (error,
      gst_raw_error_new_refused_caps (GST_BASE_SRC_PAD (src), caps));
  return FALSE;
}

/* Takes the frame. NULL without an error means that it was skipped. */
static GstBuffer *
finish_frame (GstAmsSrc *src, GstBuffer *frame, const GstRawInfo *info,
    GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  if (!review (src, frame, info, error) || !follow_stream (src, info, error)) {
    gst_buffer_unref (frame);
    return NULL;
  }
  return gst_ams_convert (&priv->converter, frame, info, priv->mode.junk_bits,
      &priv->format.output, error);
}

static void
feed_depacketizer (GstAmsSrcPrivate *priv, GstBuffer *wire)
{
  gst_raw_depacketizer_push (priv->depacketizer, wire);
  if (!priv->mode.unframed)
    gst_raw_depacketizer_drain (priv->depacketizer);
}

/* Frames that only the depacketizer tells apart are numbered here. The wire's
 * own numbers begin anywhere, and again after a restart. */
static GstBuffer *
pop_frame (GstAmsSrcPrivate *priv, GstRawInfo *info)
{
  GstBuffer *frame = gst_raw_depacketizer_pop (priv->depacketizer, info);
  GstRawSensorValues values;

  if (!frame || !priv->mode.unframed)
    return frame;
  gst_raw_sensor_meta_get (frame, &values);
  if (priv->next_sequence == priv->first_sequence ||
      (gint64) (values.sequence - priv->wire_origin - priv->next_sequence) < 0)
    priv->wire_origin = values.sequence - priv->next_sequence;
  values.sequence -= priv->wire_origin;
  priv->next_sequence = values.sequence + 1;
  GST_BUFFER_OFFSET (frame) = values.sequence;
  GST_BUFFER_OFFSET_END (frame) = values.sequence + 1;
  gst_raw_sensor_meta_set (frame, &values);

  /* Several frames may have come in one read. */
  if (values.sequence > 0)
    GST_BUFFER_PTS (frame) = MAX (GST_BUFFER_PTS (frame), priv->wire_pts + 1);
  priv->wire_pts = GST_BUFFER_PTS (frame);
  return frame;
}

/* Wire bytes go downstream as they are, but auto exposure, the counters and
 * the damage policy need the frames in them. */
static GstBuffer *
finish_wire (GstAmsSrc *src, GstBuffer *wire, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  gboolean keep = TRUE;
  GstBuffer *frame;
  GstRawInfo info;
  guint flags = 0;

  feed_depacketizer (priv, gst_buffer_ref (wire));
  while ((frame = pop_frame (priv, &info))) {
    if (!*error)
      keep &= review (src, frame, &info, error) || priv->mode.unframed;
    if (!priv->mode.unframed)
      flags |= GST_BUFFER_FLAGS (frame) &
          (GST_BUFFER_FLAG_CORRUPTED | GST_BUFFER_FLAG_DISCONT);
    gst_buffer_unref (frame);
  }
  GST_BUFFER_FLAG_SET (wire, flags);
  if (!keep || *error)
    gst_clear_buffer (&wire);
  return wire;
}

static gint64
get_deadline (GstAmsSrc *src, gboolean on_demand)
{
  GstClockTime period =
      gst_ams_mode_get_period (&gst_ams_src_get_private (src)->mode);
  gint64 timeout = gst_ams_src_get_own (src, &setting_timeout);

  if (on_demand || timeout == 0)
    return G_MAXINT64;
  /* The first frame may take an exposure and a readout. */
  return g_get_monotonic_time () + timeout * 1000 +
      (GST_CLOCK_TIME_IS_VALID (period) ? 2 * period / GST_USECOND : 0);
}

static void
explain_timeout (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);

  g_clear_error (error);
  if (priv->depacketizer && priv->n_captured > 0 &&
      !gst_raw_depacketizer_check_found (priv->depacketizer, error))
    return;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "No frame came from %s within %d ms. Check the sensor's cable, power and "
      "clock; set reconnect=true to keep trying, or timeout=0 to wait.",
      priv->connection.name, gst_ams_src_get_own (src, &setting_timeout));
}

static GstBuffer *
capture (GstAmsSrc *src, gint64 deadline, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstAmsCapture *device = priv->connection.capture;
  GstBuffer *buffer;

  if (priv->mode.n_frames > 0 &&
      priv->next_sequence - priv->first_sequence >= priv->mode.n_frames)
    return NULL;
  while ((buffer = device->ops->read (device, deadline, error)) &&
      gst_ams_src_is_from_pause (src, buffer))
    gst_buffer_unref (buffer);
  if (buffer)
    annotate (src, buffer);
  else if (g_error_matches (*error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    explain_timeout (src, error);
  return buffer;
}

/* Reads until the depacketizer has a frame. */
static GstBuffer *
decode (GstAmsSrc *src, gint64 deadline, GstRawInfo *info, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  GstBuffer *frame, *wire;

  while (!(frame = pop_frame (priv, info))) {
    if (priv->drained) {
      gst_raw_depacketizer_check_found (priv->depacketizer, error);
      return NULL;
    }
    if (g_get_monotonic_time () > deadline) {
      explain_timeout (src, error);
      return NULL;
    }
    if (g_cancellable_set_error_if_cancelled (priv->host.cancellable, error))
      return NULL;
    if ((wire = capture (src, deadline, error))) {
      feed_depacketizer (priv, wire);
    } else if (*error) {
      return NULL;
    } else {
      gst_raw_depacketizer_drain (priv->depacketizer);
      priv->drained = TRUE;
    }
  }
  return frame;
}

static gboolean
prepare (GstAmsSrc *src, gint64 *deadline, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  gboolean ok;

  gst_ams_src_lock (src);
  ok = gst_ams_src_apply_changes (src, error);
  *deadline = get_deadline (src, priv->connection.sensor->on_demand);
  gst_ams_src_unlock (src);
  return ok &&
      !g_cancellable_set_error_if_cancelled (priv->host.cancellable, error);
}

GstBuffer *
gst_ams_src_next_buffer (GstAmsSrc *src, GError **error)
{
  GstAmsSrcPrivate *priv = gst_ams_src_get_private (src);
  gboolean is_wire = priv->mode.wire != GST_AMS_WIRE_NONE;
  GstBuffer *buffer = NULL;
  gint64 deadline;

  while (!buffer && !*error && prepare (src, &deadline, error)) {
    GstRawInfo info = priv->mode.info;

    buffer = is_wire && !priv->format.native
        ? decode (src, deadline, &info, error)
        : capture (src, deadline, error);
    if (!buffer)
      break;
    buffer = is_wire && priv->format.native
        ? finish_wire (src, buffer, error)
        : finish_frame (src, buffer, &info, error);
  }
  return buffer;
}
