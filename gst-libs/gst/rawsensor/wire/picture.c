/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "picture.h"

#include <string.h>

typedef enum {
  ROW_MISSING,
  ROW_GOOD,
  ROW_BAD,
} RowState;

void
gst_raw_wire_picture_clear (GstRawWirePicture *picture)
{
  memset (picture->states, ROW_MISSING, picture->n_rows);
  memset (picture, 0, offsetof (GstRawWirePicture, bins));
}

void
gst_raw_wire_picture_break (GstRawWirePicture *picture)
{
  GstRawWireRun *head = &picture->head, *tail = &picture->tail;

  if (tail->n_present == 0)
    return;
  if (head->n_present == 0)
    *head = (GstRawWireRun){ .position = tail->position };
  head->n_rows = tail->first + tail->n_rows;
  head->n_present += tail->n_present;
  *tail = (GstRawWireRun){ 0 };
}

static gboolean
is_numbered (const GstRawWirePicture *picture)
{
  return picture->start_number > 0 && picture->end_number > 0;
}

static gboolean
has_two_numbers (const GstRawWirePicture *picture)
{
  return is_numbered (picture) && picture->start_number != picture->end_number;
}

gboolean
gst_raw_wire_picture_looks_whole (const GstRawWirePicture *picture)
{
  return picture->has_start && picture->has_end && !picture->has_gap &&
      gst_raw_wire_picture_n_present (picture) == picture->n_rows &&
      !has_two_numbers (picture);
}

gboolean
gst_raw_wire_picture_is_two_frames (const GstRawWirePicture *picture,
    guint height)
{
  guint n_tail = picture->tail.n_rows;

  if (picture->head.n_present == 0)
    return FALSE;
  if (is_numbered (picture))
    return has_two_numbers (picture);
  if (picture->has_gap)
    return gst_raw_wire_picture_n_present (picture) > height &&
        n_tail <= height;
  return n_tail == height && picture->head.n_rows <= height;
}

guint
gst_raw_wire_picture_apparent_height (const GstRawWirePicture *picture)
{
  if (has_two_numbers (picture))
    return MAX (picture->head.n_rows, picture->tail.n_rows);
  return picture->n_rows;
}

typedef struct {
  GstRawWireDecoder *decoder;
  guint height;
  gboolean is_sure;
} Target;

/* Has the decoder hold `run` from row `y` on. */
static void
place_run (const Target *to, const GstRawWirePicture *picture,
    const GstRawWireRun *run, guint y, GstRawWireFrame *frame)
{
  gsize row_bytes = gst_raw_wire_format_row_bytes (&picture->format);

  for (guint i = run->first; i < run->first + run->n_rows; i++, y++) {
    guint8 *row;

    frame->words_bad += picture->states[i] == ROW_BAD;
    if (picture->states[i] == ROW_MISSING || i < picture->n_direct)
      continue;
    row = gst_raw_wire_decoder_row (to->decoder, y);
    if (row)
      memcpy (row, picture->stage->data + (i - picture->n_direct) * row_bytes,
          row_bytes);
  }
}

static void
begin_frame (const Target *to, const GstRawWirePicture *picture,
    const GstRawWireRun *run)
{
  if (run->first >= picture->n_direct)
    gst_raw_wire_decoder_begin_frame (to->decoder, &picture->format,
        run->position);
}

static void
end_frame (const Target *to, GstRawWireFrame *frame, guint64 number)
{
  frame->has_number = number > 0;
  frame->number = number;
  gst_raw_wire_decoder_end_frame (to->decoder, frame);
}

static void
put_two_frames (const Target *to, const GstRawWirePicture *picture)
{
  const GstRawWireRun *head = &picture->head, *tail = &picture->tail;
  GstRawWireFrame first = { .height = MAX (to->height, head->n_rows),
    .damaged = !to->is_sure || head->n_rows > to->height };
  GstRawWireFrame second = { .height = MAX (to->height, tail->n_rows),
    .damaged = !to->is_sure || tail->n_rows > to->height,
    .histogram = picture->histogram };

  begin_frame (to, picture, head);
  place_run (to, picture, head, head->first, &first);
  end_frame (to, &first, picture->start_number);

  begin_frame (to, picture, tail);
  place_run (to, picture, tail,
      picture->has_end ? second.height - tail->n_rows : 0, &second);
  end_frame (to, &second, picture->end_number);
}

/* Whether a frame may be wrong though it has a row in each place. */
static gboolean
is_in_doubt (const Target *to, const GstRawWirePicture *picture)
{
  gboolean is_spliced = picture->has_gap && picture->head.n_present > 0;

  if (has_two_numbers (picture) ||
      gst_raw_wire_picture_n_present (picture) > to->height)
    return TRUE;
  if (!to->is_sure)
    return picture->has_gap || !picture->has_end;
  return is_spliced && !is_numbered (picture);
}

static void
put_one_frame (const Target *to, const GstRawWirePicture *picture)
{
  const GstRawWireRun *head = &picture->head, *tail = &picture->tail;
  guint n_rows = picture->n_rows, head_y = head->first, tail_y = tail->first;
  GstRawWireFrame frame = {
    .height = gst_raw_wire_picture_n_present (picture) > to->height
        ? n_rows
        : to->height,
    .damaged = is_in_doubt (to, picture),
    .histogram = picture->histogram,
  };

  if (picture->has_end && !picture->has_start && n_rows <= frame.height) {
    head_y += frame.height - n_rows;
    tail_y += frame.height - n_rows;
  } else if (picture->has_end && picture->has_gap && !picture->ends_in_gap &&
      tail->n_rows <= frame.height) {
    tail_y = frame.height - tail->n_rows;
  }

  begin_frame (to, picture, head->n_present > 0 ? head : tail);
  place_run (to, picture, head, head_y, &frame);
  place_run (to, picture, tail, tail_y, &frame);
  end_frame (to, &frame,
      picture->start_number ? picture->start_number : picture->end_number);
}

/* Without a start, too many rows hold a frame that counts from the end. */
static void
part_surplus_rows (const Target *to, GstRawWirePicture *picture)
{
  guint n_surplus = picture->n_rows - to->height;

  if (!to->is_sure || picture->has_start || picture->has_gap ||
      !picture->has_end || picture->n_rows <= to->height)
    return;
  gst_raw_wire_picture_break (picture);
  picture->head.n_rows = picture->head.n_present = n_surplus;
  picture->tail = (GstRawWireRun){ n_surplus, to->height, to->height,
    picture->head.position };
}

void
gst_raw_wire_picture_put (GstRawWirePicture *picture,
    GstRawWireDecoder *decoder, guint height, gboolean is_sure)
{
  const Target target = { decoder, height, is_sure }, *to = &target;

  part_surplus_rows (to, picture);
  if (gst_raw_wire_picture_is_two_frames (picture, to->height))
    put_two_frames (to, picture);
  else
    put_one_frame (to, picture);
  gst_raw_wire_picture_clear (picture);
}

guint8 *
gst_raw_wire_picture_add_row (GstRawWirePicture *picture,
    GstRawWireDecoder *decoder, guint index, guint64 position, gboolean is_bad)
{
  gsize row_bytes = gst_raw_wire_format_row_bytes (&picture->format);
  gboolean is_direct = decoder && picture->has_start && !picture->has_gap &&
      picture->head.n_present == 0 && picture->n_direct == picture->n_rows;

  if (picture->tail.n_present++ == 0) {
    picture->tail.first = index;
    picture->tail.position = position;
  }
  picture->tail.n_rows = index + 1 - picture->tail.first;
  picture->n_rows = index + 1;
  picture->states[index] = is_bad ? ROW_BAD : ROW_GOOD;

  if (!is_direct) {
    g_byte_array_set_size (picture->stage,
        (index + 1 - picture->n_direct) * row_bytes);
    return picture->stage->data + picture->stage->len - row_bytes;
  }
  if (picture->n_direct == 0)
    gst_raw_wire_decoder_begin_frame (decoder, &picture->format, position);
  picture->n_direct = index + 1;
  return gst_raw_wire_decoder_row (decoder, index);
}
