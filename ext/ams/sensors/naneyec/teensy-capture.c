/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "teensy-capture.h"

#include "driver.h"
#include "transports/pump.h"

#include <gst/rawsensor/gstrawpool.h>

#define STOP_PATIENCE_US 200000

/* The firmware counts clocks and never looks for the rows again, so after a
 * slip every frame is out of sync. Noise spoils one or two. */
#define RESTART_AFTER_FRAMES 3

/* The bridge sends a frame while it reads the next, and obeys between frames.
 */
#define COMMAND_DELAY_FRAMES 2

/* How much slower the bridge's clock may run than ours: 200 in a million. */
#define DRIFT_DIVISOR 5000

/* The fastest needs short wires, so it is not the default. */
const guint gst_ams_teensy_clocks_hz[] = { 24750000, 12375000, 49500000, 0 };

typedef struct {
  GstAmsCapture parent;
  GstAmsSensor *sensor;
  GstAmsTeensyLink *link;
  GstBufferPool *pool;
  GstAmsPump *pump; /* the bridge drops frames that are not read at once */
  gboolean needs_stop;
  guint n_out_of_sync; /* frames in a row */
  gboolean warned_of_slip;
  GstAmsNaneyecState sent;

  /* Of the previous frame. */
  gboolean has_frame;
  GstAmsNaneyecState shown;
  guint32 counter;
  guint32 bridge_time;
  guint64 number;
  gint64 time;
} Capture;

static gboolean
capture_plan (GstAmsCapture *capture, GstAmsMode *mode, GError **error)
{
  mode->wire = GST_AMS_WIRE_SEIM;
  if (gst_ams_settings_is_default (capture->host->settings,
          &setting_color_filter))
    mode->info.mosaic = ((Capture *) capture)->link->mosaic;
  if (mode->lvds)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The Teensy bridge cannot receive LVDS. Set interface=seim.");
  return !mode->lvds;
}

/* Returns how many frames have passed since the previous packet. */
static guint32
count_frames (Capture *self, const GstAmsTeensyPacket *packet)
{
  guint32 step = packet->counter - self->counter;

  self->counter = packet->counter;
  if (!self->has_frame)
    return 1;
  step = step == 0 || step > G_MAXINT32 ? 1 : step;
  self->number += step;
  return step;
}

/* The bridge's clock gives the intervals, and the promptest arrival the origin:
 * no packet leaves before its readout has ended. */
static GstClockTime
take_time (Capture *self, const GstAmsTeensyPacket *packet,
    const GstAmsNaneyecState *state)
{
  const gint64 readout_clocks = (gint64) GST_AMS_NANEYEC_SIZE *
      GST_AMS_NANEYEC_ROW_PP * GST_AMS_NANEYEC_WORD_BITS;
  gint64 latest = g_get_monotonic_time () -
      readout_clocks * G_USEC_PER_SEC / state->clock_hz;
  gint64 interval = (guint32) (packet->time_us - self->bridge_time);

  self->bridge_time = packet->time_us;
  self->time = self->has_frame
      ? MIN (self->time + interval + interval / DRIFT_DIVISOR, latest)
      : latest;
  return MAX (self->time, 0) * GST_USECOND;
}

/* A header has the registers that were written just before its readout. The
 * gain shows at once, but the rows were reset during the frame before. */
static void
describe (Capture *self, const GstAmsNaneyecState *written, guint32 step,
    GstRawSensorValues *values)
{
  const GstAmsNaneyecField field = GST_AMS_NANEYEC_ROWS_IN_RESET;
  guint rows_in_reset = gst_ams_naneyec_get (&self->shown, field);
  GstAmsNaneyecState shown = *written;

  gst_ams_naneyec_set (&shown, field, rows_in_reset);
  gst_ams_naneyec_describe (&shown, values);
  if (step > 1 && rows_in_reset != gst_ams_naneyec_get (written, field))
    values->known &= ~GST_RAW_FIELD_EXPOSURE_TIME;
  self->shown = *written;
}

static GstBuffer *
wrap_picture (Capture *self, const GstAmsTeensyPacket *packet)
{
  GstAmsNaneyecState written = { { packet->config[0], packet->config[1] },
    packet->clock_hz ? packet->clock_hz : self->sent.clock_hz };
  GstRawSensorValues values = { 0 };
  GstMapInfo map;
  GstBuffer *buffer = gst_ams_acquire_mapped (self->pool, &map);

  gst_ams_teensy_packet_to_seim (packet, map.data);
  gst_buffer_unmap (buffer, &map);
  describe (self, &written, count_frames (self, packet), &values);
  GST_BUFFER_OFFSET (buffer) = self->number;
  GST_BUFFER_PTS (buffer) = take_time (self, packet, &written);
  self->has_frame = TRUE;

  /* Each failed row has at least one bad word. */
  GST_RAW_SENSOR_SET (&values, WORDS_BAD, words_bad,
      MAX (packet->pixels_concealed, packet->rows_failed));
  if (values.words_bad > 0 || (packet->flags & GST_AMS_TEENSY_FLAG_SYNC_LOST))
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  gst_raw_sensor_meta_set (buffer, &values);
  return buffer;
}

static void
append_write (Capture *self, GString *lines, guint address)
{
  g_string_append_printf (lines, "REG %u 0x%04X\n", address,
      self->sent.config[address]);
  gst_ams_host_log_write (self->parent.host, address,
      self->sent.config[address]);
}

/* The header counts too: the bridge sets the main clock bits by itself whenever
 * it starts the sensor. */
static gboolean
send_changes (Capture *self, const GstAmsTeensyPacket *packet,
    GCancellable *cancellable, GError **error)
{
  g_autoptr (GString) lines = g_string_new (NULL);
  GstAmsNaneyecState before = self->sent;
  GstRawSensorValues unused = { 0 };

  self->sent = gst_ams_naneyec_next_window (self->sensor,
      self->number + COMMAND_DELAY_FRAMES, &unused);
  for (guint i = 0; i < G_N_ELEMENTS (before.config); i++) {
    if (self->sent.config[i] != before.config[i] ||
        self->sent.config[i] != packet->config[i])
      append_write (self, lines, i);
  }
  return lines->len == 0 ||
      gst_ams_teensy_link_send (self->link, lines->str, cancellable,
          GST_AMS_TEENSY_PATIENCE_US, error);
}

static gboolean
start_sensor (Capture *self, GCancellable *cancellable, GError **error)
{
  g_autofree gchar *reply = NULL;

  self->needs_stop = TRUE;
  self->n_out_of_sync = 0;
  self->shown = self->sent;
  reply = gst_ams_teensy_link_ask (self->link, "START\n", "START", cancellable,
      2 * GST_AMS_TEENSY_PATIENCE_US, error);
  if (!reply || g_str_has_prefix (reply, "START ok"))
    return reply != NULL;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "The Teensy bridge on '%s' cannot start the NanEyeC. Check the sensor's "
      "power and wires, or try clock-frequency=12375000.\n%s",
      self->link->stream->name, reply);
  return FALSE;
}

static gboolean
restart_after_slip (Capture *self, GCancellable *cancellable, GError **error)
{
  GST_AMS_INFO (self->parent.host,
      "%u frames in a row are out of sync: starting the sensor again",
      self->n_out_of_sync);
  if (!self->warned_of_slip)
    gst_ams_host_warn (self->parent.host,
        "The Teensy bridge lost step with the NanEyeC, and starts it again. If "
        "that recurs, shorten the wires or set a lower clock-frequency.");
  self->warned_of_slip = TRUE;
  return start_sensor (self, cancellable, error);
}

static GstBuffer *
receive_frame (gpointer data, GCancellable *cancellable, GError **error)
{
  Capture *self = data;
  g_autoptr (GstBuffer) buffer = NULL;
  GstAmsTeensyPacket packet;

  if (self->n_out_of_sync >= RESTART_AFTER_FRAMES &&
      !restart_after_slip (self, cancellable, error))
    return NULL;
  if (!gst_ams_teensy_link_read_image (self->link, &packet, cancellable, error))
    return NULL;
  if (!gst_ams_teensy_packet_is_picture (&packet)) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "The Teensy bridge sends %ux%u in format %u, not 320x320 packed "
        "pixels. Load a firmware that has DEPTH 10.",
        packet.width, packet.height, packet.format);
    return NULL;
  }
  GST_AMS_LOG (self->parent.host,
      "bridge frame %u: flags 0x%02X, %u failed rows", packet.counter,
      packet.flags, packet.rows_failed);
  self->n_out_of_sync = (packet.flags & GST_AMS_TEENSY_FLAG_SYNC_LOST)
      ? self->n_out_of_sync + 1
      : 0;
  buffer = wrap_picture (self, &packet);
  return send_changes (self, &packet, cancellable, error)
      ? g_steal_pointer (&buffer)
      : NULL;
}

/* The bridge obeys in order, so the last reply stands for all. */
static gboolean
send_settings (Capture *self, GError **error)
{
  g_autoptr (GString) lines = g_string_new (NULL);
  g_autofree gchar *reply = NULL;

  g_string_printf (lines, "STOP\nCLK %u\n", self->sent.clock_hz);
  append_write (self, lines, 0);
  append_write (self, lines, 1);
  g_string_append (lines, "DEPTH 10\n");
  reply = gst_ams_teensy_link_ask (self->link, lines->str, "DEPTH",
      self->parent.host->cancellable, GST_AMS_TEENSY_PATIENCE_US, error);
  return reply != NULL;
}

static gboolean
capture_start (GstAmsCapture *capture, GError **error)
{
  Capture *self = (Capture *) capture;

  self->sent = gst_ams_naneyec_begin (self->sensor, 0);
  if (!send_settings (self, error))
    return FALSE;
  if (gst_ams_naneyec_get (&self->sent, GST_AMS_NANEYEC_IDLE_MODE))
    return TRUE;
  if (!start_sensor (self, capture->host->cancellable, error))
    return FALSE;

  self->has_frame = FALSE;
  self->number = 0;
  self->pool = gst_raw_pool_new_active (NULL, GST_AMS_TEENSY_SEIM_BYTES);
  self->pump = gst_ams_pump_new ("naneyec-teensy", receive_frame, self);
  return TRUE;
}

static GstBuffer *
capture_read (GstAmsCapture *capture, gint64 deadline, GError **error)
{
  Capture *self = (Capture *) capture;

  if (self->pump)
    return gst_ams_pump_read (self->pump, capture->host, deadline, error);
  gst_ams_host_poll (capture->host, -1, 0, deadline, error);
  return NULL;
}

static void
capture_stop (GstAmsCapture *capture)
{
  Capture *self = (Capture *) capture;

  g_clear_pointer (&self->pump, gst_ams_pump_free);
  if (self->needs_stop)
    gst_ams_teensy_link_send (self->link, "STOP\n", NULL, STOP_PATIENCE_US,
        NULL);
  self->needs_stop = FALSE;
  gst_raw_pool_clear (&self->pool);
}

static void
capture_free (GstAmsCapture *capture)
{
  gst_ams_teensy_link_free (((Capture *) capture)->link);
  g_free (capture);
}

GstAmsCapture *
gst_ams_teensy_capture_new (GstAmsSensor *sensor, GstAmsTeensyLink *link)
{
  static const GstAmsCaptureOps ops = { .plan = capture_plan,
    .start = capture_start,
    .stop = capture_stop,
    .read = capture_read,
    .free = capture_free };
  Capture *self = g_new0 (Capture, 1);

  self->parent = (GstAmsCapture){ .ops = &ops,
    .host = sensor->host,
    .queue_length = GST_AMS_PUMP_QUEUE_LENGTH };
  self->sensor = sensor;
  self->link = link;
  return &self->parent;
}
