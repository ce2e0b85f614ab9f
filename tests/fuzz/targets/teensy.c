/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Teensy bridge's packets. Any split of the bytes gives the same packets,
 * within the size limits. */

#include "wire.h"

#include "sensors/naneyec/teensy-packet.h"

#include <gst/gst.h>
#include <string.h>

#define HEADER_BYTES GST_AMS_TEENSY_HEADER_BYTES
#define AT_CRC (HEADER_BYTES - 4)
#define AT_WIDTH 20
#define ABANDONS 0x80

static guint32
add_to_crc (guint32 crc, const guint8 *data, gsize size)
{
  static guint32 table[256];

  for (guint i = 0; i < 256 && table[255] == 0; i++) {
    table[i] = i;
    for (guint bit = 0; bit < 8; bit++)
      table[i] = table[i] >> 1 ^ (table[i] & 1) * 0xEDB88320;
  }
  for (gsize i = 0; i < size; i++)
    crc = crc >> 8 ^ table[(guint8) crc ^ data[i]];
  return crc;
}

/* A packet with a good CRC, from a type, a size and the header's bytes from the
 * width on. The two bits above the type are the size's top ones. */
static void
add_packet (GByteArray *wire, FuzzInput *input)
{
  guint type = fuzz_take_byte (input);
  guint size = fuzz_take_word (input) | (type >> 2 & 3) << 16;
  g_autofree guint8 *packet = g_malloc0 (HEADER_BYTES + size);
  gsize n_fields = 8;
  const guint8 *fields = fuzz_take_bytes (input, &n_fields);
  guint32 crc;

  memcpy (packet, (guint8[]){ 'N', 'A', 'N', 'E', 1, type & 3, HEADER_BYTES },
      7);
  GST_WRITE_UINT32_LE (packet + 8, size);
  memcpy (packet + AT_WIDTH, fields, n_fields);
  crc = add_to_crc (G_MAXUINT32, packet, AT_CRC);
  crc = add_to_crc (crc, packet + HEADER_BYTES, size);
  GST_WRITE_UINT32_LE (packet + AT_CRC, ~crc);
  g_byte_array_append (wire, packet, HEADER_BYTES + size);
}

static void
pop_packets (GstAmsTeensyParser *parser, GByteArray *found)
{
  GstAmsTeensyPacket packet;

  while (gst_ams_teensy_parser_pop (parser, &packet)) {
    const guint32 fields[] = { packet.type, packet.size, packet.width,
      packet.flags };

    g_assert_cmpuint (packet.size, <=,
        packet.type == GST_AMS_TEENSY_IMAGE ? GST_AMS_TEENSY_MAX_IMAGE_BYTES
                                            : GST_AMS_TEENSY_MAX_TEXT_BYTES);
    g_byte_array_append (found, (const guint8 *) fields, sizeof (fields));
    g_byte_array_append (found, packet.payload, packet.size);
    if (gst_ams_teensy_packet_is_picture (&packet)) {
      g_autofree guint8 *seim = g_malloc (GST_AMS_TEENSY_SEIM_BYTES);

      gst_ams_teensy_packet_to_seim (&packet, seim);
    }
  }
}

static GByteArray *
parse (const GByteArray *wire, gsize piece, gboolean abandons)
{
  g_autoptr (GstAmsTeensyParser) parser = gst_ams_teensy_parser_new ();
  GByteArray *found = g_byte_array_sized_new (1);

  for (gsize offset = 0, size; offset < wire->len; offset += size) {
    guint8 *room = gst_ams_teensy_parser_get_room (parser, &size);

    g_assert_cmpuint (size, >, 0);
    size = MIN (size, MIN (piece, wire->len - offset));
    memcpy (room, wire->data + offset, size);
    gst_ams_teensy_parser_commit (parser, size);
    pop_packets (parser, found);
    while (abandons && gst_ams_teensy_parser_abandon_image (parser))
      pop_packets (parser, found);
  }
  return found;
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  FuzzInput input = { data, size };
  guint flags = fuzz_take_byte (&input);
  g_autoptr (GByteArray) wire = fuzz_wire_cook (&input, add_packet);
  g_autoptr (GByteArray) whole = parse (wire, G_MAXSIZE, FALSE);
  g_autoptr (GByteArray) split =
      parse (wire, 1 + flags % ABANDONS + wire->len / 512, flags & ABANDONS);

  if (!(flags & ABANDONS))
    g_assert_cmpmem (whole->data, whole->len, split->data, split->len);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  static const guint8 texts[] = { 5, FUZZ_STEP_ITEM, GST_AMS_TEENSY_REPLY, 20,
    0, 0, 0, 0, 0, 0, 0, 0, 0, FUZZ_STEP_BYTES, 6, 0, 'N', 'A', 'N', 'E', 1, 0,
    FUZZ_STEP_ITEM, GST_AMS_TEENSY_LOG, 0, 4 };
  static const guint8 small_image[] = { ABANDONS, FUZZ_STEP_ITEM,
    GST_AMS_TEENSY_IMAGE, 80, 0, 8, 0, 8, 0, GST_AMS_TEENSY_FORMAT_PACKED, 0, 0,
    0, FUZZ_STEP_REPEAT, 132, 0, 2, 0 };
  /* 128000 bytes of 320x320. */
  static const guint8 picture[] = { 9, FUZZ_STEP_ITEM, 1 << 2, 0x00, 0xF4, 0x40,
    1, 0x40, 1, GST_AMS_TEENSY_FORMAT_PACKED };

  fuzz_add_seed (seeds, texts, sizeof (texts));
  fuzz_add_seed (seeds, small_image, sizeof (small_image));
  fuzz_add_seed (seeds, picture, sizeof (picture));
}
