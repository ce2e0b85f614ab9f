/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The depayloader base class in the streaming thread: wire buffers and events
 * in, frames out. */

#include "config.h"

#include "gstrawdepay-private.h"
#include "gstrawdepaycaps.h"

#include <gst/rawsensor/gstrawerror.h>

#define GST_CAT_DEFAULT (GST_RAW_DEPAY_GET_CLASS (self)->debug)

/* A live stream has no end at which to say that it holds no rows. */
#define MAX_ROWLESS_BYTES (32 << 20)

/* Of the last 64 frames. A capture may well cut its first and its last. */
#define N_DAMAGED_TO_WARN 3

static GstFlowReturn
fail (GstRawDepay *self, GError *error)
{
  gst_raw_depay_get_private (self)->has_failed = TRUE;
  GST_RAW_POST_ERROR (self, error);
  return GST_FLOW_ERROR;
}

static void
push_held_events (GstRawDepayPrivate *priv)
{
  while (priv->held_events.length > 0)
    gst_pad_push_event (priv->srcpad, g_queue_pop_head (&priv->held_events));
}

static gboolean
same_caps (const GstRawInfo *a, const GstRawInfo *b)
{
  return a->mosaic == b->mosaic && g_str_equal (a->tile, b->tile) &&
      a->packing == b->packing && a->depth == b->depth &&
      a->width == b->width && a->height == b->height && a->fps_n == b->fps_n &&
      a->fps_d == b->fps_d;
}

static GstFlowReturn
negotiate (GstRawDepay *self, const GstRawInfo *info)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  GError *error = NULL;
  g_autoptr (GstCaps) caps =
      gst_raw_depay_caps_for_frames (priv->srcpad, info, &error);

  if (!caps)
    return fail (self, error);
  GST_INFO_OBJECT (self, "found %" GST_PTR_FORMAT, caps);
  gst_pad_push_event (priv->srcpad, gst_event_new_caps (caps));
  priv->info = *info;
  push_held_events (priv);
  return GST_FLOW_OK;
}

static void
warn_of_damage (GstRawDepay *self, const gchar *symptom)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);

  priv->has_warned = TRUE;
  GST_ELEMENT_WARNING (self, STREAM, DECODE,
      ("%s %s", symptom,
          gst_raw_depacketizer_explain_damage (priv->depacketizer)),
      ("%" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT " frames; see stats",
          priv->damage.frames_damaged, priv->damage.frames));
}

/* Warns once, and again only after 64 sound frames. */
static void
watch_damage (GstRawDepay *self, GstBuffer *frame)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  gboolean is_damaged =
      GST_BUFFER_FLAG_IS_SET (frame, GST_BUFFER_FLAG_CORRUPTED);

  GST_LOG_OBJECT (self, "frame %" G_GUINT64_FORMAT " at %" GST_TIME_FORMAT "%s",
      GST_BUFFER_OFFSET (frame), GST_TIME_ARGS (GST_BUFFER_PTS (frame)),
      is_damaged ? ", damaged" : "");
  priv->damage_history = priv->damage_history << 1 | is_damaged;
  if (priv->damage_history == 0)
    priv->has_warned = FALSE;
  else if (!priv->has_warned &&
      __builtin_popcountll (priv->damage_history) >= N_DAMAGED_TO_WARN)
    warn_of_damage (self, "Frames keep arriving damaged.");
}

static GstFlowReturn
push_frame (GstRawDepay *self, GstBuffer *buffer, const GstRawInfo *info)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  g_autoptr (GstBuffer) frame = buffer;
  GstFlowReturn flow = GST_FLOW_OK;
  GstRawCaptureError verdict;
  GError *error = NULL;

  GST_OBJECT_LOCK (self);
  verdict = gst_raw_damage_apply (&priv->damage, frame, &error);
  GST_OBJECT_UNLOCK (self);
  if (verdict == GST_RAW_CAPTURE_ERROR_ABORT)
    return fail (self, error);
  watch_damage (self, frame);

  if (gst_pad_check_reconfigure (priv->srcpad) ||
      !same_caps (info, &priv->info))
    flow = negotiate (self, info);
  if (flow != GST_FLOW_OK || verdict == GST_RAW_CAPTURE_ERROR_SKIP)
    return flow;

  if (priv->discont)
    GST_BUFFER_FLAG_SET (frame, GST_BUFFER_FLAG_DISCONT);
  priv->discont = FALSE;
  return gst_pad_push (priv->srcpad, g_steal_pointer (&frame));
}

static GstFlowReturn
push_frames (GstRawDepay *self)
{
  GstFlowReturn flow = GST_FLOW_OK;
  GstBuffer *frame;
  GstRawInfo info;

  while (flow == GST_FLOW_OK &&
      (frame = gst_raw_depacketizer_pop (
           gst_raw_depay_get_private (self)->depacketizer, &info)))
    flow = push_frame (self, frame, &info);
  return flow;
}

static GstFlowReturn
drain (GstRawDepay *self)
{
  if (!gst_raw_depay_get_private (self)->depacketizer)
    return GST_FLOW_OK;
  gst_raw_depacketizer_drain (gst_raw_depay_get_private (self)->depacketizer);
  return push_frames (self);
}

static void
replace_depacketizer (GstRawDepay *self, GstRawDepacketizer *depacketizer)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  GstRawDepacketizer *old = priv->depacketizer;

  GST_OBJECT_LOCK (self);
  priv->depacketizer = depacketizer;
  GST_OBJECT_UNLOCK (self);
  if (old)
    gst_raw_depacketizer_free (old);
}

/* A frame has the timestamp of its first row, and leaves after its last.
 * Upstream's latency has the part of that wait which one buffer lasts: all of
 * it, if the buffer's meta says that it is a frame. */
static void
update_latency (GstRawDepay *self, GstBuffer *wire, gint fps_n, gint fps_d)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  GstClockTime latency = fps_n > 0
      ? gst_util_uint64_scale_int (GST_SECOND, fps_d, fps_n)
      : (GstClockTime) GST_SECOND /
          GST_RAW_DEPAY_GET_CLASS (self)->default_framerate;
  GstRawSensorValues sensor;
  gboolean changed;

  gst_raw_sensor_meta_get (wire, &sensor);
  if (GST_RAW_SENSOR_HAS (&sensor, SEQUENCE))
    latency = 0;
  else if (GST_BUFFER_DURATION_IS_VALID (wire))
    latency -= MIN (latency, GST_BUFFER_DURATION (wire));
  GST_OBJECT_LOCK (self);
  changed = latency != priv->latency;
  priv->latency = latency;
  GST_OBJECT_UNLOCK (self);
  if (changed)
    gst_element_post_message (GST_ELEMENT (self),
        gst_message_new_latency (GST_OBJECT (self)));
}

/* `wire` is the next buffer if that has a timestamp, or NULL. */
static void
configure_timing (GstRawDepay *self, GstBuffer *wire)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  gint fps_n = priv->fps_n, fps_d = priv->fps_d;

  if (fps_n == 0 && priv->wire_caps)
    gst_structure_get_fraction (priv->wire_caps, "framerate", &fps_n, &fps_d);
  if (fps_n <= 0 && !wire)
    gst_raw_depay_caps_choose_framerate (priv->srcpad,
        GST_RAW_DEPAY_GET_CLASS (self)->default_framerate, &fps_n, &fps_d);
  gst_raw_depacketizer_set_framerate (priv->depacketizer, MAX (fps_n, 0),
      fps_d);
  GST_INFO_OBJECT (self, "%d/%d frames a second, timed by %s", fps_n, fps_d,
      wire ? "the input's timestamps" : "counting them");
  if (wire)
    update_latency (self, wire, fps_n, fps_d);
}

static gboolean
configure (GstRawDepay *self, GstBuffer *timed_wire, GError **error)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);

  if (!priv->depacketizer) {
    GstRawWireDecoder *decoder =
        GST_RAW_DEPAY_GET_CLASS (self)->create_decoder (self, priv->wire_caps,
            error);

    if (!decoder)
      return FALSE;
    replace_depacketizer (self,
        gst_raw_depacketizer_new (decoder, GST_ELEMENT (self)));
  }
  configure_timing (self, timed_wire);
  priv->configured = gst_raw_depay_caps_apply_colors (priv->wire_caps,
      priv->color_filter, priv->depacketizer, error);
  return priv->configured;
}

GstFlowReturn
gst_raw_depay_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstRawDepay *self = GST_RAW_DEPAY (parent);
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  g_autoptr (GstBuffer) wire = buffer;
  gboolean may_lack_rows = priv->bytes_in < MAX_ROWLESS_BYTES;
  GstFlowReturn flow = GST_FLOW_OK;
  GError *error = NULL;

  /* Such as the 0 that filesrc may put on its first buffer. */
  if (priv->counts_time && GST_BUFFER_PTS_IS_VALID (wire)) {
    wire = gst_buffer_make_writable (wire);
    GST_BUFFER_PTS (wire) = GST_CLOCK_TIME_NONE;
  }
  if (GST_BUFFER_IS_DISCONT (wire)) {
    GST_LOG_OBJECT (self, "starting afresh at byte %" G_GUINT64_FORMAT,
        priv->bytes_in);
    flow = drain (self);
    priv->discont = TRUE;
  }
  if (flow != GST_FLOW_OK)
    return flow;
  if (!priv->configured &&
      !configure (self, GST_BUFFER_PTS_IS_VALID (wire) ? wire : NULL, &error))
    return fail (self, error);
  if (GST_CLOCK_TIME_IS_VALID (priv->start_time))
    gst_raw_depacketizer_set_next_time (priv->depacketizer, priv->start_time);
  priv->start_time = GST_CLOCK_TIME_NONE;

  priv->bytes_in += gst_buffer_get_size (wire);
  gst_raw_depacketizer_push (priv->depacketizer, g_steal_pointer (&wire));
  flow = push_frames (self);
  if (may_lack_rows && priv->bytes_in >= MAX_ROWLESS_BYTES &&
      !gst_raw_depacketizer_check_found (priv->depacketizer, &error))
    GST_RAW_POST_WARNING (self, error);
  return flow;
}

static void
take_caps (GstRawDepay *self, GstEvent *event)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  const GstStructure *s;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  GST_INFO_OBJECT (self, "the wire is %" GST_PTR_FORMAT, caps);
  s = gst_caps_get_structure (caps, 0);
  if (!priv->wire_caps ||
      !gst_raw_depay_caps_same_wire_form (priv->wire_caps, s)) {
    drain (self);
    replace_depacketizer (self, NULL);
  }
  gst_clear_structure (&priv->wire_caps);
  priv->wire_caps = gst_structure_copy (s);
  priv->configured = FALSE;
  gst_event_unref (event);
}

static gboolean
push_after_caps (GstRawDepayPrivate *priv, GstEvent *event)
{
  if (priv->info.width > 0)
    return gst_pad_push_event (priv->srcpad, event);
  g_queue_push_tail (&priv->held_events, event);
  return TRUE;
}

static gboolean
take_segment (GstRawDepay *self, GstEvent *input)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  g_autoptr (GstEvent) event = input;
  gboolean counted_time = priv->counts_time;
  GstSegment segment;
  GstEvent *output;

  drain (self);
  gst_event_copy_segment (event, &segment);
  priv->counts_time = segment.format != GST_FORMAT_TIME;
  /* One file after another: the frames' time runs on. */
  if (priv->counts_time && counted_time)
    return TRUE;
  if (priv->counts_time)
    gst_segment_init (&segment, GST_FORMAT_TIME);
  priv->start_time = segment.start;
  output = gst_event_new_segment (&segment);
  gst_event_set_seqnum (output, gst_event_get_seqnum (event));
  return push_after_caps (priv, output);
}

static void
warn_if_all_damaged (GstRawDepay *self)
{
  const GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  const GstRawDamage *damage = &priv->damage;

  if (damage->frames == 0 || damage->frames_damaged < damage->frames ||
      !priv->depacketizer)
    return;
  if (damage->frames_skipped == damage->frames)
    warn_of_damage (self,
        "Every frame was damaged, and so skipped. Set capture-error=keep to "
        "see them.");
  else if (!priv->has_warned)
    warn_of_damage (self, "Every frame was damaged.");
}

static gboolean
finish_stream (GstRawDepay *self)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);
  GError *error = NULL;
  GstFlowReturn flow;

  /* A source answers an error with EOS, which must bring no further frame. */
  if (priv->has_failed)
    return FALSE;
  flow = drain (self);
  warn_if_all_damaged (self);
  if ((!priv->depacketizer && !configure (self, NULL, &error)) ||
      !gst_raw_depacketizer_check_found (priv->depacketizer, &error))
    flow = fail (self, error);
  else if (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  push_held_events (priv);
  return flow != GST_FLOW_ERROR;
}

static void
flush (GstRawDepayPrivate *priv)
{
  if (priv->depacketizer)
    gst_raw_depacketizer_flush (priv->depacketizer);
  g_queue_clear_full (&priv->held_events,
      (GDestroyNotify) gst_mini_object_unref);
  priv->counts_time = FALSE;
  priv->has_failed = FALSE;
  priv->discont = TRUE;
}

gboolean
gst_raw_depay_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstRawDepay *self = GST_RAW_DEPAY (parent);
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      take_caps (self, event);
      return TRUE;
    case GST_EVENT_SEGMENT:
      return take_segment (self, event);
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
      drain (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      flush (priv);
      break;
    case GST_EVENT_EOS:
      if (finish_stream (self))
        break;
      gst_event_unref (event);
      return FALSE;
    case GST_EVENT_GAP:
      if (priv->info.width > 0)
        break;
      gst_event_unref (event);
      return TRUE;
    default:
      if (GST_EVENT_IS_STICKY (event))
        return push_after_caps (priv, event);
  }
  return gst_pad_event_default (pad, parent, event);
}

void
gst_raw_depay_stop_stream (GstRawDepay *self)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);

  flush (priv);
  gst_clear_structure (&priv->wire_caps);
  priv->configured = FALSE;
  priv->start_time = 0;
  priv->bytes_in = 0;
  priv->damage_history = 0;
  priv->has_warned = FALSE;
  priv->info = (GstRawInfo){ 0 };
}

void
gst_raw_depay_start_stream (GstRawDepay *self)
{
  GstRawDepayPrivate *priv = gst_raw_depay_get_private (self);

  gst_raw_depay_stop_stream (self);
  replace_depacketizer (self, NULL);
  GST_OBJECT_LOCK (self);
  gst_raw_damage_reset (&priv->damage);
  priv->latency =
      GST_SECOND / GST_RAW_DEPAY_GET_CLASS (self)->default_framerate;
  GST_OBJECT_UNLOCK (self);
}
