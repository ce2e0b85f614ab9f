/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The framer's store for the rows between two frame marks, and the rules by
 * which they take their places once the height is known. */

#pragma once

#include <gst/rawsensor/wire/decoder.h>

G_BEGIN_DECLS

#define GST_RAW_WIRE_MAX_BINS 32

/* Consecutive indices of a picture. */
typedef struct {
  guint first;
  guint n_rows;
  guint n_present;
  guint64 position;
} GstRawWireRun;

/* The rows between two marks: usually one frame. The last break parts them into
 * a head, which counts from the start, and a tail, which counts from the end.
 */
typedef struct {
  GstRawWireRun head;
  GstRawWireRun tail;
  guint n_rows; /* with those that were lost after the tail */
  guint n_direct; /* rows below it are in the decoder, the rest staged */
  GstRawWireFormat format;
  gboolean has_start;
  gboolean has_end;
  gboolean has_gap;
  gboolean ends_in_gap;

  gboolean is_refused;
  guint64 start_number;
  guint64 end_number;
  GstRawWireHistogram histogram;

  /* Storage, which outlasts a picture. */
  guint32 bins[GST_RAW_WIRE_MAX_BINS];
  guint8 states[GST_RAW_WIRE_MAX_SIZE];
  GByteArray *stage;
} GstRawWirePicture;

static inline guint
gst_raw_wire_picture_n_present (const GstRawWirePicture *picture)
{
  return picture->head.n_present + picture->tail.n_present;
}

void gst_raw_wire_picture_clear (GstRawWirePicture *picture);

/* The memory for a row, whose index is above the last one's and within the
 * limits. With a `decoder`, a row whose place is certain goes straight there.
 */
guint8 *gst_raw_wire_picture_add_row (GstRawWirePicture *picture,
    GstRawWireDecoder *decoder, guint index, guint64 position, gboolean is_bad);

/* The tail so far joins the head. */
void gst_raw_wire_picture_break (GstRawWirePicture *picture);

/* Whether it has both marks, and no sign of a lost row between them. */
gboolean gst_raw_wire_picture_looks_whole (const GstRawWirePicture *picture);

/* Whether head and tail are frames of `height` that lost the marks between. */
gboolean gst_raw_wire_picture_is_two_frames (const GstRawWirePicture *picture,
    guint height);

guint gst_raw_wire_picture_apparent_height (const GstRawWirePicture *picture);

/* Puts out its rows as one frame or two, and clears it. */
void gst_raw_wire_picture_put (GstRawWirePicture *picture,
    GstRawWireDecoder *decoder, guint height, gboolean is_sure);

G_END_DECLS
