/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "teensy-packet.h"

#include "timing.h"

#include <string.h>

#define HEADER_BYTES GST_AMS_TEENSY_HEADER_BYTES
#define MAX_PACKET_BYTES (HEADER_BYTES + GST_AMS_TEENSY_MAX_IMAGE_BYTES)
#define SIZE GST_AMS_NANEYEC_SIZE
#define SYNC_PP (4 * GST_AMS_NANEYEC_ROW_PP)
#define TRAINING_BYTE 0x55
#define START_BIT 0x800

/* The magic word and the version. */
#define PREFIX "NANE\x01"
#define PREFIX_BYTES (sizeof (PREFIX) - 1)

enum {
  AT_TYPE = 5,
  AT_HEADER_SIZE = 6,
  AT_PAYLOAD_SIZE = 8,
  AT_COUNTER = 12,
  AT_TIME = 16,
  AT_WIDTH = 20,
  AT_HEIGHT = 22,
  AT_FORMAT = 24,
  AT_FLAGS = 25,
  AT_ROWS_FAILED = 26,
  AT_CLOCK = 28,
  AT_CONFIG_0 = 36,
  AT_CONFIG_1 = 38,
  AT_CONCEALED = 44,
  AT_CRC = 48,
};

struct _GstAmsTeensyParser {
  guint32 crc_tables[4][256];
  gsize start;
  gsize end;
  guint8 bytes[2 * MAX_PACKET_BYTES];
};

GstAmsTeensyParser *
gst_ams_teensy_parser_new (void)
{
  GstAmsTeensyParser *parser = g_new (GstAmsTeensyParser, 1);

  parser->start = parser->end = 0;
  for (guint byte = 0; byte < 256; byte++) {
    guint32 crc = byte;

    for (guint table = 0; table < 4; table++) {
      for (guint bit = 0; bit < 8; bit++)
        crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
      parser->crc_tables[table][byte] = crc;
    }
  }
  return parser;
}

void
gst_ams_teensy_parser_free (GstAmsTeensyParser *parser)
{
  g_free (parser);
}

guint8 *
gst_ams_teensy_parser_get_room (GstAmsTeensyParser *parser, gsize *size)
{
  if (parser->start >= MAX_PACKET_BYTES || parser->start == parser->end) {
    parser->end -= parser->start;
    memmove (parser->bytes, parser->bytes + parser->start, parser->end);
    parser->start = 0;
  }
  *size = sizeof (parser->bytes) - parser->end;
  return parser->bytes + parser->end;
}

void
gst_ams_teensy_parser_commit (GstAmsTeensyParser *parser, gsize size)
{
  parser->end += size;
}

/* Packets lie at any address, and GStreamer's macros would cast the pointer. */
static inline guint16
read_16 (const guint8 *bytes)
{
  return bytes[0] | bytes[1] << 8;
}

static inline guint32
read_32 (const guint8 *bytes)
{
  return read_16 (bytes) | (guint32) read_16 (bytes + 2) << 16;
}

/* zlib's CRC-32, without its inversions. */
static guint32
add_to_crc (const GstAmsTeensyParser *parser, guint32 crc, const guint8 *data,
    gsize size)
{
  const guint32 (*tables)[256] = parser->crc_tables;

  for (; size >= 4; size -= 4, data += 4) {
    crc ^= read_32 (data);
    crc = tables[3][crc & 0xFF] ^ tables[2][crc >> 8 & 0xFF] ^
        tables[1][crc >> 16 & 0xFF] ^ tables[0][crc >> 24];
  }
  for (; size > 0; size--)
    crc = crc >> 8 ^ tables[0][(crc ^ *data++) & 0xFF];
  return crc;
}

static gboolean
is_header (const guint8 *header)
{
  guint32 size = read_32 (header + AT_PAYLOAD_SIZE);
  guint type = header[AT_TYPE];

  if (memcmp (header, PREFIX, PREFIX_BYTES) != 0 ||
      read_16 (header + AT_HEADER_SIZE) != HEADER_BYTES)
    return FALSE;
  if (type == GST_AMS_TEENSY_IMAGE)
    return size <= GST_AMS_TEENSY_MAX_IMAGE_BYTES;
  return (type == GST_AMS_TEENSY_REPLY || type == GST_AMS_TEENSY_LOG) &&
      size <= GST_AMS_TEENSY_MAX_TEXT_BYTES;
}

static const guint8 *
find_header (GstAmsTeensyParser *parser)
{
  for (; parser->end - parser->start >= HEADER_BYTES; parser->start++) {
    if (is_header (parser->bytes + parser->start))
      return parser->bytes + parser->start;
  }
  return NULL;
}

static GstAmsTeensyPacket
read_header (const guint8 *header)
{
  return (GstAmsTeensyPacket){
    .type = header[AT_TYPE],
    .payload = header + HEADER_BYTES,
    .size = read_32 (header + AT_PAYLOAD_SIZE),
    .counter = read_32 (header + AT_COUNTER),
    .time_us = read_32 (header + AT_TIME),
    .width = read_16 (header + AT_WIDTH),
    .height = read_16 (header + AT_HEIGHT),
    .format = header[AT_FORMAT],
    .flags = header[AT_FLAGS],
    .rows_failed = read_16 (header + AT_ROWS_FAILED),
    .pixels_concealed = read_32 (header + AT_CONCEALED),
    .clock_hz = read_32 (header + AT_CLOCK),
    .config = { read_16 (header + AT_CONFIG_0),
        read_16 (header + AT_CONFIG_1) },
  };
}

gboolean
gst_ams_teensy_parser_pop (GstAmsTeensyParser *parser,
    GstAmsTeensyPacket *packet)
{
  const guint8 *header;

  while ((header = find_header (parser))) {
    guint32 crc;

    *packet = read_header (header);
    if (parser->end - parser->start < HEADER_BYTES + packet->size)
      return FALSE;
    crc = add_to_crc (parser, G_MAXUINT32, header, AT_CRC);
    crc = add_to_crc (parser, crc, packet->payload, packet->size);
    if (~crc == read_32 (header + AT_CRC)) {
      parser->start += HEADER_BYTES + packet->size;
      return TRUE;
    }
    /* If it was cut short, the next packet begins inside it. */
    parser->start += PREFIX_BYTES;
  }
  return FALSE;
}

gboolean
gst_ams_teensy_parser_abandon_image (GstAmsTeensyParser *parser)
{
  const guint8 *header = find_header (parser);

  if (!header || header[AT_TYPE] != GST_AMS_TEENSY_IMAGE)
    return FALSE;
  parser->start += PREFIX_BYTES;
  return TRUE;
}

gboolean
gst_ams_teensy_packet_is_picture (const GstAmsTeensyPacket *packet)
{
  return packet->type == GST_AMS_TEENSY_IMAGE &&
      packet->format == GST_AMS_TEENSY_FORMAT_PACKED && packet->width == SIZE &&
      packet->height == SIZE && packet->size == SIZE * SIZE / 4 * 5;
}

static guint8 *
fill_words (guint8 *seim, guint8 byte, gsize n_words)
{
  gsize size = n_words * GST_AMS_NANEYEC_WORD_BITS / 8;

  memset (seim, byte, size);
  return seim + size;
}

/* Unlike in MIPI's RAW10, the fifth byte has the pixels' top bits. */
static guint
word_of (const guint8 *group, guint index)
{
  return START_BIT | (group[4] >> 2 * index & 3) << 9 | group[index] << 1;
}

void
gst_ams_teensy_packet_to_seim (const GstAmsTeensyPacket *packet,
    guint8 seim[GST_AMS_TEENSY_SEIM_BYTES])
{
  const guint8 *group = packet->payload;

  seim = fill_words (seim, TRAINING_BYTE, (gsize) SYNC_PP);
  for (guint y = 0; y < SIZE; y++) {
    seim = fill_words (seim, TRAINING_BYTE, GST_AMS_NANEYEC_TRAINING_PP);
    for (guint x = 0; x < SIZE; x += 4, group += 5, seim += 6) {
      guint first = word_of (group, 0) << 12 | word_of (group, 1);
      guint second = word_of (group, 2) << 12 | word_of (group, 3);

      GST_WRITE_UINT24_BE (seim, first);
      GST_WRITE_UINT24_BE (seim + 3, second);
    }
  }
  fill_words (seim, 0, GST_AMS_NANEYEC_EOF_PP);
}
