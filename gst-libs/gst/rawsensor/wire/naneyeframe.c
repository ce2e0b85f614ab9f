/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "naneyeframe.h"

#include <string.h>

#define SIZE GST_RAW_NANEYE_SIZE

/* In counts. White is 1018 to 1022 when the clock suits the sensor's ADC, and
 * lower when it is too fast. */
#define USUAL_WHITE 1000
#define LOWEST_WHITE 512
#define WHITE_TOLERANCE 4

const gchar *const gst_raw_naneye_counter_names[] = {
  [GST_RAW_NANEYE_COUNTER_ROWS] = "rows",
  [GST_RAW_NANEYE_COUNTER_SLIPS] = "slips",
  NULL,
};

void
gst_raw_naneye_frame_init (GstRawNaneyeFrame *frame, GstRawWireDecoder *decoder,
    guint pitch)
{
  *frame = (GstRawNaneyeFrame){ .decoder = decoder, .pitch = pitch };
}

/* The check pixels are black, white, black, white. Strong light lifts the
 * black ones, as far as white; then only the white level is of use. */
static void
read_levels (const guint16 *check, guint black, GstRawWireFrame *out)
{
  guint white = MIN (check[1], check[3]);
  gboolean is_black = black < white / 2;

  if (white < (is_black ? LOWEST_WHITE : USUAL_WHITE) ||
      ABS (check[1] - check[3]) > WHITE_TOLERANCE)
    return;
  out->has_white_level = TRUE;
  out->white_level = white;
  if (is_black) {
    out->has_black_level = TRUE;
    out->black_level = black;
  }
}

static void
finish (GstRawNaneyeFrame *frame, guint first_row)
{
  GstRawWireFrame out = { .height = SIZE,
    .first_row = first_row,
    .words_bad = frame->words_bad };

  /* The outer black pixel of each corner reads high. Of the inner ones, that
   * in the last row is nearest to the dark level, so it goes last. */
  if (first_row == 0)
    read_levels (frame->first_pixels, frame->first_pixels[2], &out);
  if (first_row + frame->last_index == SIZE - 1)
    read_levels (frame->last_pixels, frame->last_pixels[0], &out);
  if (frame->has_rows)
    gst_raw_wire_decoder_end_frame (frame->decoder, &out);
  gst_raw_naneye_frame_init (frame, frame->decoder, frame->pitch);
}

void
gst_raw_naneye_frame_close (GstRawNaneyeFrame *frame)
{
  if (frame->open)
    finish (frame, 0);
}

guint64
gst_raw_naneye_frame_index_at (const GstRawNaneyeFrame *frame, guint64 position)
{
  guint64 n_rows;

  if (position <= frame->position)
    return frame->index;
  n_rows = (position - frame->position + frame->pitch / 2) / frame->pitch;
  return frame->index + MAX (n_rows, 1);
}

static void
count_slip (GstRawNaneyeFrame *frame)
{
  /* Whole words may have come or gone, leaving every start and stop bit. */
  frame->words_bad++;
  frame->decoder->counters[GST_RAW_NANEYE_COUNTER_SLIPS]++;
  gst_raw_wire_decoder_log_resync (frame->decoder,
      "bits were lost or added after row %u", frame->index);
}

void
gst_raw_naneye_frame_end (GstRawNaneyeFrame *frame, guint64 position)
{
  guint64 n_rows =
      MAX (gst_raw_naneye_frame_index_at (frame, position), frame->index + 1);

  finish (frame, frame->has_start ? 0 : SIZE - MIN (n_rows, SIZE));
}

void
gst_raw_naneye_frame_step (GstRawNaneyeFrame *frame, guint64 position,
    gboolean is_first)
{
  guint64 index = gst_raw_naneye_frame_index_at (frame, position);

  if (is_first || index >= SIZE)
    gst_raw_naneye_frame_close (frame);
  if (frame->open) {
    if (position - frame->position != (index - frame->index) * frame->pitch)
      count_slip (frame);
    frame->index = index;
  } else {
    frame->open = TRUE;
    frame->has_start = is_first;
  }
  frame->position = position;
}

void
gst_raw_naneye_frame_store (GstRawNaneyeFrame *frame, const guint16 *pixels,
    guint words_bad, gboolean ends_well, guint64 byte)
{
  static const GstRawWireFormat format = { GST_RAW_WIRE_LAYOUT_16,
    GST_RAW_NANEYE_DEPTH, SIZE };

  if (!frame->has_rows)
    gst_raw_wire_decoder_begin_frame (frame->decoder, &format, byte);
  frame->has_rows = TRUE;
  memcpy (gst_raw_wire_decoder_row (frame->decoder, frame->index), pixels,
      SIZE * sizeof (guint16));
  frame->decoder->counters[GST_RAW_NANEYE_COUNTER_ROWS]++;
  frame->words_bad += words_bad;

  if (words_bad == 0 && frame->index == 0)
    memcpy (frame->first_pixels, pixels, sizeof (frame->first_pixels));
  if (words_bad == 0 && ends_well) {
    memcpy (frame->last_pixels, pixels + SIZE - GST_RAW_NANEYE_CHECK_PIXELS,
        sizeof (frame->last_pixels));
    frame->last_index = frame->index;
  }

  if (frame->index < SIZE - 1)
    return;
  /* No next row will show whether this one had its true length. */
  if (!ends_well && words_bad == 0)
    count_slip (frame);
  finish (frame, 0);
}
