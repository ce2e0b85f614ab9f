/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "cdr.h"

/* The second byte of a message. Version 2 differs only in the alignment of
 * 64-bit fields, which our types do not have. */
enum {
  CDR_BIG_ENDIAN = 0,
  CDR_LITTLE_ENDIAN = 1,
  CDR2_BIG_ENDIAN = 6,
  CDR2_LITTLE_ENDIAN = 7,
};

CdrReader
cdr_reader_init (McapCursor message, gboolean is_ros1)
{
  CdrReader reader = { message, is_ros1 };
  guint kind;

  if (is_ros1)
    return reader;
  kind = mcap_take_uint (&reader.cursor, 4) >> 8 & 0xff;
  reader.big_endian = kind == CDR_BIG_ENDIAN || kind == CDR2_BIG_ENDIAN;
  if (!reader.big_endian && kind != CDR_LITTLE_ENDIAN &&
      kind != CDR2_LITTLE_ENDIAN)
    reader.cursor.failed = TRUE;
  return reader;
}

guint
cdr_take_uint8 (CdrReader *reader)
{
  return mcap_take_uint (&reader->cursor, 1);
}

guint32
cdr_take_uint32 (CdrReader *reader)
{
  guint32 value;

  if (!reader->is_ros1)
    mcap_take (&reader->cursor, -reader->cursor.position % 4);
  value = mcap_take_uint (&reader->cursor, 4);
  return reader->big_endian ? GUINT32_SWAP_LE_BE (value) : value;
}

McapCursor
cdr_take_string (CdrReader *reader)
{
  McapCursor text = mcap_take (&reader->cursor, cdr_take_uint32 (reader));

  if (!reader->is_ros1 && text.size > 0)
    text.size--;
  return text;
}

guint64
cdr_take_header (CdrReader *reader)
{
  guint64 stamp_ns;

  if (reader->is_ros1)
    cdr_take_uint32 (reader); /* seq */
  stamp_ns = cdr_take_uint32 (reader) * (guint64) GST_SECOND;
  stamp_ns += cdr_take_uint32 (reader);
  cdr_take_string (reader);
  return stamp_ns;
}

GByteArray *
cdr_message_new (void)
{
  GByteArray *out = g_byte_array_new ();

  mcap_put_uint (out, CDR_LITTLE_ENDIAN << 8, 4);
  return out;
}

void
cdr_put_uint32 (GByteArray *out, guint32 value)
{
  mcap_put_uint (out, 0, -out->len % 4);
  mcap_put_uint (out, value, 4);
}

void
cdr_put_string (GByteArray *out, const gchar *text)
{
  gsize size = strlen (text) + 1;

  cdr_put_uint32 (out, size);
  g_byte_array_append (out, (const guint8 *) text, size);
}

void
cdr_put_header (GByteArray *out, guint64 stamp_ns, const gchar *frame_id)
{
  cdr_put_uint32 (out, stamp_ns / GST_SECOND);
  cdr_put_uint32 (out, stamp_ns % GST_SECOND);
  cdr_put_string (out, frame_id);
}
