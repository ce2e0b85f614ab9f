/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gives a parser contiguous bytes, however the stream was split. It copies only
 * what the parser leaves over at the end of a buffer, and what completes that.
 */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
  const guint8 *data;
  gsize size;
  guint64 position; /* of data[0] in the stream */
  gboolean is_last;

  /* The parser's answer, as offsets: it has finished with the bytes before
   * `used`, and can do no more until there are `wanted`. It must keep
   * `wanted - used` bounded. */
  gsize used;
  gsize wanted;
} GstRawWireSpan;

typedef void (*GstRawWireParseFunc) (gpointer parser, GstRawWireSpan *span);

/* Starts zeroed. */
typedef struct {
  GByteArray *bytes;
  gsize start; /* of the bytes that are left over */
  gsize wanted;
} GstRawWireLookahead;

void gst_raw_wire_lookahead_feed (GstRawWireLookahead *self, const guint8 *data,
    gsize size, guint64 position, GstRawWireParseFunc parse, gpointer parser);

/* Parses what is left of a stream that ends at `position`. */
void gst_raw_wire_lookahead_drain (GstRawWireLookahead *self, guint64 position,
    GstRawWireParseFunc parse, gpointer parser);

/* Drops the bytes, and frees their memory. */
void gst_raw_wire_lookahead_clear (GstRawWireLookahead *self);

G_END_DECLS
