/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Little-endian fields, read with bounds checks and appended to an array. */

#pragma once

#include <gst/gst.h>
#include <string.h>

G_BEGIN_DECLS

/* A read beyond the end gives zeros and sets `failed`, which stays set, so that
 * a parser checks once, after its last field. */
typedef struct {
  const guint8 *data;
  gsize size;
  gsize position;
  gboolean failed;
} McapCursor;

static inline gsize
mcap_cursor_left (const McapCursor *cursor)
{
  return cursor->failed ? 0 : cursor->size - cursor->position;
}

/* The next `size` bytes, as a cursor of their own. */
static inline McapCursor
mcap_take (McapCursor *cursor, guint64 size)
{
  if (cursor->failed || size > mcap_cursor_left (cursor)) {
    cursor->failed = TRUE;
    return (McapCursor){ .data = cursor->data, .failed = TRUE };
  }
  cursor->position += size;
  return (McapCursor){ cursor->data + cursor->position - size, size };
}

static inline guint64
mcap_take_uint (McapCursor *cursor, guint n_bytes)
{
  McapCursor field = mcap_take (cursor, n_bytes);
  guint64 value = 0;

  for (gsize i = 0; i < field.size; i++)
    value |= (guint64) field.data[i] << 8 * i;
  return value;
}

/* A string, array or map: all begin with their size in 32 bits. */
static inline McapCursor
mcap_take_sized (McapCursor *cursor)
{
  return mcap_take (cursor, mcap_take_uint (cursor, 4));
}

static inline gboolean
mcap_cursor_equals (McapCursor cursor, const gchar *text)
{
  return !cursor.failed && cursor.size == strlen (text) &&
      memcmp (cursor.data, text, cursor.size) == 0;
}

/* NULL unless the bytes are UTF-8, and `max_size` at most. */
static inline gchar *
mcap_cursor_to_text (McapCursor cursor, gsize max_size)
{
  const gchar *text = (const gchar *) cursor.data;

  if (cursor.failed || cursor.size > max_size ||
      !g_utf8_validate_len (text, cursor.size, NULL))
    return NULL;
  return g_strndup (text, cursor.size);
}

static inline void
mcap_put_uint (GByteArray *out, guint64 value, guint n_bytes)
{
  guint64 little_endian = GUINT64_TO_LE (value);

  g_byte_array_append (out, (const guint8 *) &little_endian, n_bytes);
}

static inline void
mcap_put_string (GByteArray *out, const gchar *text)
{
  mcap_put_uint (out, strlen (text), 4);
  g_byte_array_append (out, (const guint8 *) text, strlen (text));
}

G_END_DECLS
