/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts the NanEyeC's rows, which carry no number, in their places. Positions
 * count line symbols: bits for SEIM, half-bits for LVDS. */

#pragma once

#include "decoder.h"

G_BEGIN_DECLS

#define GST_RAW_NANEYE_SIZE 320
#define GST_RAW_NANEYE_DEPTH 10
#define GST_RAW_NANEYE_TRAINING_WORDS 8
#define GST_RAW_NANEYE_ROW_WORDS \
  (GST_RAW_NANEYE_TRAINING_WORDS + GST_RAW_NANEYE_SIZE)
#define GST_RAW_NANEYE_CHECK_PIXELS 4

enum {
  GST_RAW_NANEYE_COUNTER_ROWS,
  GST_RAW_NANEYE_COUNTER_SLIPS,
};

extern const gchar *const gst_raw_naneye_counter_names[];

typedef struct {
  GstRawWireDecoder *decoder;
  guint pitch; /* from one row to the next */

  gboolean open;
  gboolean has_start;
  guint64 position; /* of the latest row, whether its pixels came or not */
  guint index; /* its number, from the start or else from the first row */

  /*< private >*/
  gboolean has_rows;
  guint words_bad;
  guint16 first_pixels[GST_RAW_NANEYE_CHECK_PIXELS]; /* of row index 0 */
  guint16 last_pixels[GST_RAW_NANEYE_CHECK_PIXELS]; /* of row last_index */
  guint last_index;
} GstRawNaneyeFrame;

void gst_raw_naneye_frame_init (GstRawNaneyeFrame *frame,
    GstRawWireDecoder *decoder, guint pitch);

/* A row begins at `position`. It ends the open frame if it `is_first` or if
 * there is no room for it. */
void gst_raw_naneye_frame_step (GstRawNaneyeFrame *frame, guint64 position,
    gboolean is_first);

/* The pixels of that row, which came at `byte` in the stream. `ends_well`
 * tells that what must follow a row was in its place. */
void gst_raw_naneye_frame_store (GstRawNaneyeFrame *frame,
    const guint16 *pixels, guint words_bad, gboolean ends_well, guint64 byte);

/* The number that a row at `position` would have in the open frame. */
guint64 gst_raw_naneye_frame_index_at (const GstRawNaneyeFrame *frame,
    guint64 position);

/* Ends any open frame, whose end was not seen. */
void gst_raw_naneye_frame_close (GstRawNaneyeFrame *frame);

/* Ends the open frame, whose last row ended at `position`. */
void gst_raw_naneye_frame_end (GstRawNaneyeFrame *frame, guint64 position);

G_END_DECLS
