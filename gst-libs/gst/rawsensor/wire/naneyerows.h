/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the NanEyeC's rows in a stream of line symbols. On both of its links
 * a row is 8 words of alternating symbols, which the first pixel's start bit
 * breaks, and 320 pixel words; a frame ends with a level line. */

#pragma once

#include "naneyeframe.h"

G_BEGIN_DECLS

#define GST_RAW_NANEYE_WINDOW_BYTES 16384

typedef struct {
  guint word_symbols; /* 12 for SEIM, 24 for LVDS */
  gboolean manchester; /* with either polarity, and no last stop bit */
  /* Decodes words that begin `bit` bits into `src`, and counts the bad ones.
   * It may read 8 bytes beyond them. */
  guint (*unpack) (guint16 *pixels, const guint8 *src, guint bit,
      gboolean inverted, guint n_words);
} GstRawNaneyeCoding;

typedef struct {
  const GstRawNaneyeCoding *coding;
  GstRawNaneyeFrame frame;
  gboolean inverted;
  gboolean ending; /* no more symbols will come */

  gboolean locked; /* the next row is expected at `next` */
  guint64 next; /* or else the search goes on there */
  guint64 stored_end; /* of the latest row that was taken */
  gboolean saw_end_of_frame; /* the beginning of one, after that row */

  gboolean in_run; /* of alternating or of equal symbols */
  guint32 run_pattern;
  guint64 run_start;

  guint64 end_byte; /* where `end` is in the wire bytes */
  gdouble bytes_per_symbol;

  guint64 start; /* the window's symbols */
  guint64 end;
  guint8 window[GST_RAW_NANEYE_WINDOW_BYTES + 8];
} GstRawNaneyeRows;

void gst_raw_naneye_rows_init (GstRawNaneyeRows *self,
    GstRawWireDecoder *decoder, const GstRawNaneyeCoding *coding);

/* Takes `size` bytes of symbols, which stand for `wire_size` bytes from
 * `wire_position` on. */
void gst_raw_naneye_rows_feed (GstRawNaneyeRows *self, const guint8 *symbols,
    gsize size, guint64 wire_position, gsize wire_size);

void gst_raw_naneye_rows_drain (GstRawNaneyeRows *self);

/* The probe of both decoders: runs `decoder` over the bytes, and frees it. */
gboolean gst_raw_naneye_probe (GstRawWireDecoder *decoder, const guint8 *data,
    gsize size);

const gchar *gst_raw_naneye_explain_damage (const GstRawWireDecoder *decoder);

G_END_DECLS
