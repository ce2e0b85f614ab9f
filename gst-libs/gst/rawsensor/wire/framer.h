/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes frames of the rows of a wire form that does not state its height. It
 * learns the height from whole frames, and by that places the rows of damaged
 * ones. A frame that it cannot place yet waits for the end of the next one. */

#pragma once

#include <gst/rawsensor/wire/decoder.h>

G_BEGIN_DECLS

typedef struct _GstRawWireFramer GstRawWireFramer;

typedef struct {
  GstRawWireFormat format;
  guint64 position;
  guint line; /* counted from 1; 0 if the wire does not tell */
  gboolean is_bad; /* it counts as one bad word */
} GstRawWireRowInfo;

GstRawWireFramer *gst_raw_wire_framer_new (GstRawWireDecoder *decoder);
void gst_raw_wire_framer_free (GstRawWireFramer *self);

/* Forgets the stream. `height` is that of the first frames, or 0 if unknown. */
void gst_raw_wire_framer_reset (GstRawWireFramer *self, guint height);

/* A frame's marks. Numbers count from 1; 0 means that the wire has none. */
void gst_raw_wire_framer_start (GstRawWireFramer *self, guint64 number);
void gst_raw_wire_framer_end (GstRawWireFramer *self, guint64 number);

/* The memory of the next row, which the caller fills before any other call, or
 * NULL if the frame is beyond the limits. */
guint8 *gst_raw_wire_framer_row (GstRawWireFramer *self,
    const GstRawWireRowInfo *row);

/* Rows or marks may have been lost here: `n_rows`, at a guess. */
void gst_raw_wire_framer_gap (GstRawWireFramer *self, guint64 n_rows);

/* Something here is irregular, but no sign of damage by itself. Should the
 * frame turn out to be two, this is where they meet. */
void gst_raw_wire_framer_seam (GstRawWireFramer *self);

/* Copies the histogram for the open frame. Without rows it goes out alone. */
void gst_raw_wire_framer_set_histogram (GstRawWireFramer *self,
    const GstRawWireHistogram *histogram);

/* The pixels in the rows that the open frame has so far. */
guint64 gst_raw_wire_framer_n_pixels (const GstRawWireFramer *self);

/* Puts out every frame that is open or waiting. */
void gst_raw_wire_framer_drain (GstRawWireFramer *self);

G_END_DECLS
