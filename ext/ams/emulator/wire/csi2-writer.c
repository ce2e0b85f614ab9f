/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "csi2-writer.h"

#include <string.h>

#define HEADER_SIZE 4
#define FOOTER_SIZE 2
#define CRC_SLICES 8

enum {
  TYPE_FRAME_START = 0x00,
  TYPE_FRAME_END = 0x01,
  TYPE_LINE_START = 0x02,
  TYPE_LINE_END = 0x03,
  TYPE_EMBEDDED = 0x12,
  TYPE_RAW8 = 0x2A, /* RAW10 and RAW12 follow */
};

/* The parity bits that each of the header's 24 bits takes part in. */
static const guint8 ecc_columns[24] = { 0x07, 0x0B, 0x0D, 0x0E, 0x13, 0x15,
  0x16, 0x19, 0x1A, 0x1C, 0x23, 0x25, 0x26, 0x29, 0x2A, 0x2C, 0x31, 0x32, 0x34,
  0x38, 0x1F, 0x2F, 0x37, 0x3B };

/* [n][byte]: what the byte leaves in the register after n more zero bytes. */
static guint16 crc_slices[CRC_SLICES][256];

static gpointer
fill_crc_slices (gpointer unused)
{
  for (guint byte = 0; byte < 256; byte++) {
    guint crc = byte;

    for (guint n = 0; n < CRC_SLICES; n++) {
      for (guint bit = 0; bit < 8; bit++)
        crc = (crc >> 1) ^ (crc & 1 ? 0x8408 : 0);
      crc_slices[n][byte] = crc;
    }
  }
  return NULL;
}

static guint16
checksum (const guint8 *p, gsize size)
{
  static GOnce once = G_ONCE_INIT;
  guint crc = 0xFFFF;

  g_once (&once, fill_crc_slices, NULL);
  for (; size >= CRC_SLICES; size -= CRC_SLICES, p += CRC_SLICES)
    crc = crc_slices[0][p[7]] ^ crc_slices[1][p[6]] ^ crc_slices[2][p[5]] ^
        crc_slices[3][p[4]] ^ crc_slices[4][p[3]] ^ crc_slices[5][p[2]] ^
        crc_slices[6][p[1] ^ (crc >> 8)] ^ crc_slices[7][p[0] ^ (crc & 0xFF)];
  for (; size > 0; size--, p++)
    crc = (crc >> 8) ^ crc_slices[0][*p ^ (crc & 0xFF)];
  return crc;
}

static guint8 *
put_header (guint8 *out, guint virtual_channel, guint type, guint16 value)
{
  guint32 bits = (guint32) value << 8 | (virtual_channel & 3) << 6 | type;

  out[0] = bits;
  out[1] = bits >> 8;
  out[2] = bits >> 16;
  out[3] = 0;
  for (guint i = 0; i < G_N_ELEMENTS (ecc_columns); i++)
    out[3] ^= (bits >> i & 1) * ecc_columns[i];
  return out + HEADER_SIZE;
}

static guint8 *
put_footer (guint8 *payload, gsize size)
{
  guint16 crc = checksum (payload, size);

  payload[size] = crc;
  payload[size + 1] = crc >> 8;
  return payload + size + FOOTER_SIZE;
}

static guint
pixels_in_group (guint depth)
{
  return depth == 10 ? 4 : depth == 12 ? 2 : 1;
}

static gsize
row_size (const GstAmsCsi2Frame *frame)
{
  guint group = pixels_in_group (frame->depth);

  return (gsize) (frame->width + group - 1) / group * group * frame->depth / 8;
}

/* The top 8 bits of each pixel, then a byte of the rest, first pixel lowest. */
static inline guint8 *
pack_group (guint8 *out, const guint16 *counts, guint depth)
{
  guint n_low = depth - 8, low = 0;

  for (guint i = 0; i < pixels_in_group (depth); i++) {
    *out++ = counts[i] >> n_low;
    low |= (counts[i] & ((1u << n_low) - 1)) << (i * n_low);
  }
  if (n_low > 0)
    *out++ = low;
  return out;
}

static inline void
pack_row (guint8 *out, const guint16 *counts, guint width, guint depth)
{
  guint group = pixels_in_group (depth);
  guint16 last[4] = { 0 };

  for (; width >= group; width -= group, counts += group)
    out = pack_group (out, counts, depth);
  if (width > 0)
    pack_group (out, memcpy (last, counts, width * sizeof (guint16)), depth);
}

void
gst_ams_csi2_pack_row (const guint16 *counts, guint width, guint depth,
    guint8 *out)
{
  /* A constant depth lets the compiler unroll each group. */
  if (depth == 8)
    pack_row (out, counts, width, 8);
  else if (depth == 10)
    pack_row (out, counts, width, 10);
  else
    pack_row (out, counts, width, 12);
}

static guint8 *
put_row (guint8 *out, const GstAmsCsi2Frame *frame, const guint16 *counts)
{
  gsize size = row_size (frame);

  out = put_header (out, frame->virtual_channel,
      TYPE_RAW8 + (frame->depth - 8) / 2, size);
  gst_ams_csi2_pack_row (counts, frame->width, frame->depth, out);
  return put_footer (out, size);
}

gsize
gst_ams_csi2_write_packet (guint virtual_channel, guint data_type,
    guint16 value, const guint8 *payload, guint8 *out)
{
  guint8 *end = put_header (out, virtual_channel, data_type, value);

  if (payload)
    end = put_footer (memcpy (end, payload, value), value);
  return end - out;
}

gsize
gst_ams_csi2_frame_size (const GstAmsCsi2Frame *frame)
{
  gsize line = HEADER_SIZE + row_size (frame) + FOOTER_SIZE +
      (frame->line_numbers ? 2 * HEADER_SIZE : 0);

  return 2 * HEADER_SIZE + line * frame->height +
      (frame->embedded ? HEADER_SIZE + frame->embedded_size + FOOTER_SIZE : 0);
}

gsize
gst_ams_csi2_write_frame (const GstAmsCsi2Frame *frame, const guint16 *counts,
    guint8 *out)
{
  guint channel = frame->virtual_channel;
  guint8 *p;

  g_return_val_if_fail (row_size (frame) <= G_MAXUINT16, 0);

  p = put_header (out, channel, TYPE_FRAME_START, frame->frame_number);
  for (guint y = 0; y < frame->height; y++) {
    if (frame->line_numbers)
      p = put_header (p, channel, TYPE_LINE_START, y + 1);
    p = put_row (p, frame, counts + (gsize) y * frame->width);
    if (frame->line_numbers)
      p = put_header (p, channel, TYPE_LINE_END, y + 1);
  }
  if (frame->embedded)
    p += gst_ams_csi2_write_packet (channel, TYPE_EMBEDDED,
        frame->embedded_size, frame->embedded, p);
  return put_header (p, channel, TYPE_FRAME_END, frame->frame_number) - out;
}
