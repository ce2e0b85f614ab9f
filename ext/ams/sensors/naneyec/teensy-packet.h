/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The packets that the Teensy NanEyeC bridge sends, from memory. The layout is
 * that of firmware/src/usb_proto.h in github.com/phili-b/teensy_naneyeC. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define GST_AMS_TEENSY_HEADER_BYTES 52
#define GST_AMS_TEENSY_MAX_TEXT_BYTES 1024
#define GST_AMS_TEENSY_MAX_IMAGE_BYTES 209920 /* whole words, with training */
#define GST_AMS_TEENSY_FORMAT_PACKED 1
#define GST_AMS_TEENSY_FLAG_SYNC_LOST 0x01

typedef enum {
  GST_AMS_TEENSY_IMAGE = 0,
  GST_AMS_TEENSY_REPLY = 2,
  GST_AMS_TEENSY_LOG = 3,
} GstAmsTeensyType;

typedef struct {
  GstAmsTeensyType type;
  const guint8 *payload; /* text has no terminating zero */
  gsize size;

  /* Of an image. */
  guint32 counter;
  guint32 time_us; /* at the start of the readout */
  guint width;
  guint height;
  guint format;
  guint flags;
  guint rows_failed;
  guint32 pixels_concealed;
  guint32 clock_hz;
  guint16 config[2]; /* as written just before this readout */
} GstAmsTeensyPacket;

typedef struct _GstAmsTeensyParser GstAmsTeensyParser;

GstAmsTeensyParser *gst_ams_teensy_parser_new (void);
void gst_ams_teensy_parser_free (GstAmsTeensyParser *parser);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsTeensyParser, gst_ams_teensy_parser_free)

/* Where the next bytes go. Once pop() has failed, `size` is never 0. */
guint8 *gst_ams_teensy_parser_get_room (GstAmsTeensyParser *parser,
    gsize *size);
void gst_ams_teensy_parser_commit (GstAmsTeensyParser *parser, gsize size);

/* The next packet whose CRC is right, valid until get_room(). */
gboolean gst_ams_teensy_parser_pop (GstAmsTeensyParser *parser,
    GstAmsTeensyPacket *packet);

/* Gives up an unfinished image, which may have been cut short, so that pop()
 * finds the packets behind it. Returns whether there was one. */
gboolean gst_ams_teensy_parser_abandon_image (GstAmsTeensyParser *parser);

/* Whether it is an image of 320x320 packed pixels. */
gboolean gst_ams_teensy_packet_is_picture (const GstAmsTeensyPacket *packet);

/* Four rows of sync and delay, 320 of pixels, and the end of the frame. */
#define GST_AMS_TEENSY_SEIM_BYTES ((4 + 320) * 492 + 12)

/* Writes a picture as the sensor sent it to the bridge. */
void gst_ams_teensy_packet_to_seim (const GstAmsTeensyPacket *packet,
    guint8 seim[GST_AMS_TEENSY_SEIM_BYTES]);

G_END_DECLS
