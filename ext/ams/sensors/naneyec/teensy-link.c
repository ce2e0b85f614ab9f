/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "teensy-link.h"

#include "transports/usb/stream.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define TEENSY_VENDOR_ID 0x16C0
#define TEENSY_SERIAL_PRODUCT_ID 0x0483

/* At the fastest clock. */
#define BYTES_PER_SECOND 5000000

/* After this silence, an unfinished image was cut short. */
#define QUIET_US 250000

/* For 15 ms after DTR rises a Teensy takes its port for closed, and the
 * firmware drops its replies. So ID is asked again, ever more rarely. */
#define FIRST_REPEAT_US 20000
#define REPEAT_FACTOR 4

static gboolean
receive (GstAmsTeensyLink *link, GCancellable *cancellable, gint64 deadline,
    GError **error)
{
  GstAmsByteStream *stream = link->stream;
  gsize size;
  guint8 *room = gst_ams_teensy_parser_get_room (link->parser, &size);
  gssize n_read =
      stream->ops->read (stream, room, size, cancellable, deadline, error);

  if (n_read == 0)
    gst_ams_set_device_error (error, stream->name, "read", ENODEV);
  if (n_read > 0)
    gst_ams_teensy_parser_commit (link->parser, n_read);
  return n_read > 0;
}

/* NULL for an image. */
static gchar *
get_text (GstAmsTeensyLink *link, const GstAmsTeensyPacket *packet)
{
  gchar *text;

  if (packet->type == GST_AMS_TEENSY_IMAGE)
    return NULL;
  text = g_strndup ((const gchar *) packet->payload, packet->size);
  for (gchar *c = text; *c; c++)
    *c = g_ascii_isprint (*c) ? *c : ' ';
  GST_DEBUG ("%s says: %s", link->stream->name, text);
  return text;
}

static void
set_no_answer_error (GstAmsTeensyLink *link, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "The Teensy bridge on '%s' does not answer. Plug it in again.",
      link->stream->name);
}

gboolean
gst_ams_teensy_link_send (GstAmsTeensyLink *link, const gchar *lines,
    GCancellable *cancellable, gint64 patience_us, GError **error)
{
  g_autoptr (GError) failure = NULL;

  GST_DEBUG ("to %s: %s", link->stream->name, lines);
  if (link->stream->ops->write (link->stream, (const guint8 *) lines,
          strlen (lines), cancellable, g_get_monotonic_time () + patience_us,
          &failure))
    return TRUE;
  if (g_error_matches (failure, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    set_no_answer_error (link, error);
  else
    g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

static gchar *
pop_reply (GstAmsTeensyLink *link, const gchar *prefix)
{
  GstAmsTeensyPacket packet;

  while (gst_ams_teensy_parser_pop (link->parser, &packet)) {
    g_autofree gchar *text = get_text (link, &packet);

    if (packet.type == GST_AMS_TEENSY_REPLY && g_str_has_prefix (text, prefix))
      return g_steal_pointer (&text);
  }
  return NULL;
}

/* Returns NULL without an error at the deadline. */
static gchar *
await_reply (GstAmsTeensyLink *link, const gchar *prefix,
    GCancellable *cancellable, gint64 deadline, GError **error)
{
  gchar *reply;

  while (!(reply = pop_reply (link, prefix)) &&
      g_get_monotonic_time () < deadline) {
    gint64 quiet = g_get_monotonic_time () + QUIET_US;
    g_autoptr (GError) failure = NULL;

    if (receive (link, cancellable, MIN (quiet, deadline), &failure))
      continue;
    if (!g_error_matches (failure, G_IO_ERROR, G_IO_ERROR_TIMED_OUT)) {
      g_propagate_error (error, g_steal_pointer (&failure));
      break;
    }
    if (quiet <= deadline)
      gst_ams_teensy_parser_abandon_image (link->parser);
  }
  return reply;
}

static gchar *
ask (GstAmsTeensyLink *link, const gchar *line, const gchar *prefix,
    GCancellable *cancellable, gint64 repeat_us, gint64 patience_us,
    GError **error)
{
  gint64 deadline = g_get_monotonic_time () + patience_us;
  GError *failure = NULL;
  gchar *reply = NULL;

  do {
    if (gst_ams_teensy_link_send (link, line, cancellable, patience_us,
            &failure))
      reply = await_reply (link, prefix, cancellable,
          MIN (g_get_monotonic_time () + repeat_us, deadline), &failure);
    repeat_us *= REPEAT_FACTOR;
  } while (!reply && !failure && g_get_monotonic_time () < deadline);

  if (failure)
    g_propagate_error (error, failure);
  else if (!reply)
    set_no_answer_error (link, error);
  return reply;
}

gchar *
gst_ams_teensy_link_ask (GstAmsTeensyLink *link, const gchar *line,
    const gchar *prefix, GCancellable *cancellable, gint64 patience_us,
    GError **error)
{
  return ask (link, line, prefix, cancellable, patience_us, patience_us, error);
}

gboolean
gst_ams_teensy_link_read_image (GstAmsTeensyLink *link,
    GstAmsTeensyPacket *packet, GCancellable *cancellable, GError **error)
{
  do {
    while (gst_ams_teensy_parser_pop (link->parser, packet)) {
      g_autofree gchar *text = get_text (link, packet);

      if (!text)
        return TRUE;
    }
  } while (!g_cancellable_set_error_if_cancelled (cancellable, error) &&
      receive (link, cancellable, G_MAXINT64, error));
  return FALSE;
}

/* The reply to ID has "cfa=MONO" or such as "cfa=BGGR", if it is recent. */
static GstRawMosaic
parse_mosaic (const gchar *id)
{
  const gchar *field = strstr (id, "cfa=");
  g_autofree gchar *name = NULL;
  GstRawInfo info;

  if (!field)
    return GST_RAW_MOSAIC_MONO;
  field += strlen ("cfa=");
  name = g_ascii_strdown (field, (gssize) strnlen (field, strlen ("bggr")));
  return gst_raw_info_init_from_name (&info, name) ? info.mosaic
                                                   : GST_RAW_MOSAIC_MONO;
}

GstAmsTeensyLink *
gst_ams_teensy_link_new (GstAmsByteStream *stream, GCancellable *cancellable,
    gint64 patience_us, GError **error)
{
  g_autoptr (GstAmsTeensyLink) link = NULL;
  g_autoptr (GError) failure = NULL;
  g_autofree gchar *id = NULL;

  if (!stream)
    return NULL;
  link = g_new (GstAmsTeensyLink, 1);
  *link = (GstAmsTeensyLink){ stream, gst_ams_teensy_parser_new () };
  if (!stream->ops->start (stream, BYTES_PER_SECOND, error))
    return NULL;

  /* The first line feed ends whatever another program left unfinished. */
  id = ask (link, "\nID\n", "naneye-teensy", cancellable, FIRST_REPEAT_US,
      patience_us, &failure);
  if (id) {
    GST_INFO ("%s is a bridge: %s", stream->name, id);
    link->mosaic = parse_mosaic (id);
    return g_steal_pointer (&link);
  }
  if (g_error_matches (failure, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ))
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_READ_WRITE,
        "'%s' is not a Teensy NanEyeC bridge: it does not answer ID with "
        "naneye-teensy. Load the bridge's firmware, or name another device.",
        stream->name);
  else
    g_propagate_error (error, g_steal_pointer (&failure));
  return NULL;
}

void
gst_ams_teensy_link_free (GstAmsTeensyLink *link)
{
  link->stream->ops->free (link->stream);
  gst_ams_teensy_parser_free (link->parser);
  g_free (link);
}

gboolean
gst_ams_teensy_is_another_sketch (const GError *error)
{
  return g_error_matches (error, GST_RESOURCE_ERROR,
      GST_RESOURCE_ERROR_OPEN_READ_WRITE);
}

GPtrArray *
gst_ams_teensy_list (const gchar *serial)
{
  return gst_ams_usb_list_devices (TEENSY_VENDOR_ID, TEENSY_SERIAL_PRODUCT_ID,
      serial);
}

GstAmsTeensyLink *
gst_ams_teensy_link_open (const GstAmsUsbDevice *device, gboolean for_capture,
    GCancellable *cancellable, gint64 patience_us, GError **error)
{
  gboolean has_libusb = gst_ams_usb_check_support (NULL);

  if (device->tty && (!has_libusb || access (device->tty, R_OK | W_OK) == 0)) {
    GstAmsTeensyLink *link;

    if (!gst_ams_usb_device_check_tty_unused (device, error))
      return NULL;
    link =
        gst_ams_teensy_link_new (gst_ams_tty_stream_open (device->tty, error),
            cancellable, patience_us, error);
    if (!link || !for_capture || !has_libusb ||
        access (device->node, R_OK | W_OK) != 0)
      return link;
    gst_ams_teensy_link_free (link);
  }
  return gst_ams_teensy_link_new (gst_ams_usb_stream_open (device, error),
      cancellable, patience_us, error);
}
