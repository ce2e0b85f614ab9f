/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "lookahead.h"

/* Copying a little more than is wanted spares many short calls of a parser. */
#define MIN_TOP_UP 256

static gsize
n_kept (const GstRawWireLookahead *self)
{
  return self->bytes ? self->bytes->len - self->start : 0;
}

static void
keep (GstRawWireLookahead *self, const guint8 *data, gsize size)
{
  if (!self->bytes)
    self->bytes = g_byte_array_new ();
  /* Moving no more bytes than were used keeps the time linear. */
  if (self->start >= n_kept (self)) {
    g_byte_array_remove_range (self->bytes, 0, self->start);
    self->start = 0;
  }
  g_byte_array_append (self->bytes, data, size);
}

static void
parse_kept (GstRawWireLookahead *self, guint64 end, gboolean is_last,
    GstRawWireParseFunc parse, gpointer parser)
{
  GstRawWireSpan span = { self->bytes->data + self->start, n_kept (self),
    end - n_kept (self), is_last };

  parse (parser, &span);
  self->start += span.used;
  self->wanted = span.wanted - span.used;
}

void
gst_raw_wire_lookahead_feed (GstRawWireLookahead *self, const guint8 *data,
    gsize size, guint64 position, GstRawWireParseFunc parse, gpointer parser)
{
  GstRawWireSpan span;
  gsize taken = 0;

  /* Until all that is left over lies in `data` too. */
  while (n_kept (self) > taken) {
    gsize lacking = self->wanted - MIN (self->wanted, n_kept (self));
    gsize more = MIN (size - taken, MAX (lacking, MIN_TOP_UP));

    if (more == 0)
      return;
    keep (self, data + taken, more);
    taken += more;
    if (more >= lacking)
      parse_kept (self, position + taken, FALSE, parse, parser);
  }
  taken -= n_kept (self);
  self->start += n_kept (self);

  span = (GstRawWireSpan){ data + taken, size - taken, position + taken };
  parse (parser, &span);
  keep (self, span.data + span.used, span.size - span.used);
  self->wanted = span.wanted - span.used;
}

void
gst_raw_wire_lookahead_drain (GstRawWireLookahead *self, guint64 position,
    GstRawWireParseFunc parse, gpointer parser)
{
  if (n_kept (self) > 0)
    parse_kept (self, position, TRUE, parse, parser);
}

void
gst_raw_wire_lookahead_clear (GstRawWireLookahead *self)
{
  if (self->bytes)
    g_byte_array_unref (self->bytes);
  *self = (GstRawWireLookahead){ 0 };
}
