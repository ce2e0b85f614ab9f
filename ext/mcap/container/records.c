/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "records.h"

#define MAX_LENGTH (G_GUINT64_CONSTANT (1) << 40)

GST_DEBUG_CATEGORY (mcap_debug);

const gchar *
mcap_compression_name (McapCompression compression)
{
  static const gchar *const names[] = { "", "lz4", "zstd", "unknown" };

  return names[compression];
}

static gboolean
parse_chunk (McapRecordHeader *header, McapCursor cursor)
{
  McapCursor name;

  mcap_take (&cursor, 16); /* the first and the last log time */
  header->uncompressed_size = mcap_take_uint (&cursor, 8);
  header->crc = mcap_take_uint (&cursor, 4);
  name = mcap_take_sized (&cursor);
  header->records_size = mcap_take_uint (&cursor, 8);
  header->records_offset = cursor.position;

  header->compression = MCAP_COMPRESSION_NONE;
  while (header->compression < MCAP_COMPRESSION_UNKNOWN &&
      !mcap_cursor_equals (name, mcap_compression_name (header->compression)))
    header->compression++;

  return !cursor.failed && header->records_offset <= header->size &&
      header->records_size <= header->size - header->records_offset;
}

gboolean
mcap_record_header_parse (McapRecordHeader *header, const guint8 *data,
    gsize size)
{
  McapCursor cursor = { data, MIN (size, MCAP_PEEK_SIZE) };
  guint opcode = mcap_take_uint (&cursor, 1);
  guint64 length = mcap_take_uint (&cursor, 8);

  *header = (McapRecordHeader){ opcode, MCAP_PREFIX_SIZE + length };
  if (cursor.failed || opcode == 0 || length > MAX_LENGTH)
    return FALSE;
  if (opcode == MCAP_OP_CHUNK)
    return parse_chunk (header, cursor);

  /* A chunk whose opcode was damaged must not be skipped in silence. */
  if (parse_chunk (header, cursor) && header->records_size > 0 &&
      header->records_offset + header->records_size == header->size &&
      (header->compression != MCAP_COMPRESSION_NONE ||
          header->records_size == header->uncompressed_size))
    return FALSE;

  switch (opcode) {
    case MCAP_OP_MESSAGE:
      header->channel_id = mcap_take_uint (&cursor, 2);
      return length >= MCAP_MESSAGE_HEADER_SIZE;
    case MCAP_OP_MESSAGE_INDEX:
      header->channel_id = mcap_take_uint (&cursor, 2);
      return length == 6 + mcap_take_uint (&cursor, 4);
    case MCAP_OP_FOOTER:
      return length == MCAP_FOOTER_SIZE;
    case MCAP_OP_ATTACHMENT:
      return TRUE;
    default:
      return length <= MCAP_DEFAULT_MAX_SIZE;
  }
}

McapCursor
mcap_take_record (McapCursor *records, guint *opcode)
{
  *opcode = mcap_take_uint (records, 1);
  return mcap_take (records, mcap_take_uint (records, 8));
}

guint
mcap_begin_record (GByteArray *out, McapOpcode opcode)
{
  mcap_put_uint (out, opcode, 1);
  mcap_put_uint (out, 0, 8);
  return out->len;
}

void
mcap_end_record (GByteArray *out, guint start)
{
  guint64 length = GUINT64_TO_LE (out->len - start);

  memcpy (out->data + start - sizeof (length), &length, sizeof (length));
}
