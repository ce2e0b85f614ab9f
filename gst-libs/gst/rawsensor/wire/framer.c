/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "framer.h"

#include <string.h>

typedef enum {
  ROW_MISSING,
  ROW_GOOD,
  ROW_BAD,
} RowState;

typedef enum {
  BREAK_NONE,
  BREAK_SEAM,
  BREAK_GAP,
} Break;

/* Consecutive indices of a picture. */
typedef struct {
  guint first;
  guint n_rows;
  guint n_present;
  guint64 position;
} Run;

/* The rows between two marks: usually one frame. The last break parts them into
 * a head, which counts from the start, and a tail, which counts from the end.
 */
typedef struct {
  Run head;
  Run tail;
  guint n_rows; /* with those that were lost after the tail */
  guint n_direct; /* rows below it are in the decoder, the rest staged */
  GstRawWireFormat format;
  gboolean has_start;
  gboolean has_end;
  gboolean has_gap;
  gboolean ends_in_gap;
  gboolean has_lines; /* the wire numbers its rows */
  gboolean is_refused;
  guint64 start_number;
  guint64 end_number;
  GstRawWireHistogram histogram;

  /* Storage, which outlasts a picture. */
  guint32 bins[GST_RAW_WIRE_FRAMER_MAX_BINS];
  guint8 states[GST_RAW_WIRE_MAX_SIZE];
  GByteArray *stage;
} Picture;

struct _GstRawWireFramer {
  GstRawWireDecoder *decoder;
  Picture pictures[2];
  Picture *open;
  Picture *waiting; /* empty, unless the height is unknown */

  Break pending;
  guint64 n_lost; /* in the pending gap */

  GstRawWireFormat format; /* which the heights are for */
  guint height;
  gboolean is_sure; /* of the height */
  guint former_height;
  guint suspect_height; /* of the last frame, if it looked whole but short */
};

static void
clear_picture (Picture *picture)
{
  memset (picture->states, ROW_MISSING, picture->n_rows);
  memset (picture, 0, offsetof (Picture, bins));
}

static guint
n_present (const Picture *picture)
{
  return picture->head.n_present + picture->tail.n_present;
}

static gboolean
is_numbered (const Picture *picture)
{
  return picture->start_number > 0 && picture->end_number > 0;
}

static gboolean
has_two_numbers (const Picture *picture)
{
  return is_numbered (picture) && picture->start_number != picture->end_number;
}

static gboolean
looks_whole (const Picture *picture)
{
  return picture->has_start && picture->has_end && !picture->has_gap &&
      n_present (picture) == picture->n_rows && !has_two_numbers (picture);
}

/* Whether head and tail are frames of `height` that lost the marks between. */
static gboolean
is_two_frames (const Picture *picture, guint height)
{
  guint n_tail = picture->tail.n_rows;

  if (picture->head.n_present == 0)
    return FALSE;
  if (is_numbered (picture))
    return has_two_numbers (picture);
  if (picture->has_gap)
    return n_present (picture) > height && n_tail <= height;
  return n_tail == height && picture->head.n_rows <= height;
}

static guint
apparent_height (const Picture *picture)
{
  if (has_two_numbers (picture))
    return MAX (picture->head.n_rows, picture->tail.n_rows);
  return picture->n_rows;
}

/* Has the decoder hold `run` from row `y` on. */
static void
place_run (GstRawWireFramer *self, const Picture *picture, const Run *run,
    guint y, GstRawWireFrame *frame)
{
  gsize row_bytes = gst_raw_wire_format_row_bytes (&picture->format);

  for (guint i = run->first; i < run->first + run->n_rows; i++, y++) {
    guint8 *row;

    frame->words_bad += picture->states[i] == ROW_BAD;
    if (picture->states[i] == ROW_MISSING || i < picture->n_direct)
      continue;
    row = gst_raw_wire_decoder_row (self->decoder, y);
    if (row)
      memcpy (row, picture->stage->data + (i - picture->n_direct) * row_bytes,
          row_bytes);
  }
}

static void
begin_frame (GstRawWireFramer *self, const Picture *picture, const Run *run)
{
  if (run->first >= picture->n_direct)
    gst_raw_wire_decoder_begin_frame (
        self->decoder, &picture->format, run->position);
}

static void
end_frame (GstRawWireFramer *self, GstRawWireFrame *frame, guint64 number)
{
  frame->has_number = number > 0;
  frame->number = number;
  gst_raw_wire_decoder_end_frame (self->decoder, frame);
}

static void
put_two_frames (GstRawWireFramer *self, const Picture *picture)
{
  const Run *head = &picture->head, *tail = &picture->tail;
  GstRawWireFrame first = { .height = MAX (self->height, head->n_rows),
    .damaged = !self->is_sure || head->n_rows > self->height };
  GstRawWireFrame second = { .height = MAX (self->height, tail->n_rows),
    .damaged = !self->is_sure || tail->n_rows > self->height,
    .histogram = picture->histogram };

  begin_frame (self, picture, head);
  place_run (self, picture, head, head->first, &first);
  end_frame (self, &first, picture->start_number);

  begin_frame (self, picture, tail);
  place_run (self, picture, tail,
      picture->has_end ? second.height - tail->n_rows : 0, &second);
  end_frame (self, &second, picture->end_number);
}

/* Whether a frame may be wrong though it has a row in each place. */
static gboolean
is_in_doubt (const GstRawWireFramer *self, const Picture *picture)
{
  gboolean is_spliced = picture->has_gap && picture->head.n_present > 0;

  if (has_two_numbers (picture) || n_present (picture) > self->height)
    return TRUE;
  if (!self->is_sure)
    return picture->has_gap || !picture->has_end;
  return is_spliced && !is_numbered (picture);
}

static void
put_one_frame (GstRawWireFramer *self, const Picture *picture)
{
  const Run *head = &picture->head, *tail = &picture->tail;
  guint n_rows = picture->n_rows, head_y = head->first, tail_y = tail->first;
  GstRawWireFrame frame = {
    .height = n_present (picture) > self->height ? n_rows : self->height,
    .damaged = is_in_doubt (self, picture),
    .histogram = picture->histogram,
  };

  if (picture->has_end && !picture->has_start && n_rows <= frame.height) {
    head_y += frame.height - n_rows;
    tail_y += frame.height - n_rows;
  } else if (picture->has_end && picture->has_gap && !picture->ends_in_gap &&
      tail->n_rows <= frame.height) {
    tail_y = frame.height - tail->n_rows;
  }

  begin_frame (self, picture, head->n_present > 0 ? head : tail);
  place_run (self, picture, head, head_y, &frame);
  place_run (self, picture, tail, tail_y, &frame);
  end_frame (self, &frame,
      picture->start_number ? picture->start_number : picture->end_number);
}

static void
put_picture (GstRawWireFramer *self, Picture *picture)
{
  if (picture->is_refused || n_present (picture) == 0) {
    GstRawWireFrame frame = { .histogram = picture->histogram };

    end_frame (self, &frame, MAX (picture->start_number, picture->end_number));
  } else if (is_two_frames (picture, self->height)) {
    put_two_frames (self, picture);
  } else {
    put_one_frame (self, picture);
  }
  clear_picture (picture);
}

/* No better knowledge of the height will come. */
static void
release_waiting (GstRawWireFramer *self)
{
  if (n_present (self->waiting) == 0)
    return;
  if (self->height == 0)
    self->height = apparent_height (self->waiting);
  put_picture (self, self->waiting);
}

/* Rows can vanish without a trace, so a frame that is shorter than the last is
 * believed only if its rows are numbered or its height was seen before. */
static void
learn_height (GstRawWireFramer *self, const Picture *whole)
{
  guint height = whole->n_rows;

  if (is_two_frames (whole, self->height))
    return;
  if (self->is_sure && height < self->height && !whole->has_lines &&
      height != self->former_height && height != self->suspect_height) {
    self->suspect_height = height;
    return;
  }
  if (self->is_sure && height != self->height)
    self->former_height = self->height;
  self->height = height;
  self->is_sure = TRUE;
  self->suspect_height = 0;
}

/* Finds the first height, from a picture and the one that waited for it. */
static void
compare_with_waiting (GstRawWireFramer *self, const Picture *picture)
{
  const Picture *waiting = self->waiting;

  if (looks_whole (picture)) {
    /* The frames are at least as high as rows that came without a break. */
    self->height = waiting->tail.n_present;
    self->is_sure = TRUE;
    learn_height (self, picture);
    self->former_height = 0;
  } else if (picture->tail.n_rows == waiting->n_rows) {
    self->height = waiting->n_rows;
  } else {
    self->height = MAX (apparent_height (waiting), apparent_height (picture));
  }
}

/* A guess that goes beyond the frame is no use. */
static guint
take_lost_rows (GstRawWireFramer *self)
{
  guint64 n_lost = self->n_lost;
  guint limit = self->height > 0 ? self->height : GST_RAW_WIRE_MAX_SIZE / 4;

  self->n_lost = 0;
  return self->open->n_rows + n_lost <= limit ? n_lost : 0;
}

static void
finish_picture (GstRawWireFramer *self)
{
  Picture *picture = self->open;

  if (self->pending == BREAK_GAP) {
    picture->has_gap = picture->ends_in_gap = TRUE;
    picture->n_rows += take_lost_rows (self);
  }
  self->pending = BREAK_NONE;

  if (picture->is_refused || n_present (picture) == 0) {
    put_picture (self, picture);
    return;
  }
  if (n_present (self->waiting) > 0) {
    compare_with_waiting (self, picture);
    release_waiting (self);
  } else if (looks_whole (picture)) {
    learn_height (self, picture);
  }

  if (self->height > 0) {
    put_picture (self, picture);
  } else {
    self->open = self->waiting;
    self->waiting = picture;
  }
}

static gboolean
is_same_format (const GstRawWireFormat *a, const GstRawWireFormat *b)
{
  return a->width == b->width && a->depth == b->depth;
}

static void
set_format (GstRawWireFramer *self, const GstRawWireFormat *format)
{
  if (self->format.width > 0 && !is_same_format (&self->format, format)) {
    release_waiting (self);
    self->height = self->former_height = self->suspect_height = 0;
    self->is_sure = FALSE;
  }
  self->format = self->open->format = *format;
}

/* The tail so far joins the head. */
static void
break_picture (Picture *picture)
{
  Run *head = &picture->head, *tail = &picture->tail;

  if (tail->n_present == 0)
    return;
  if (head->n_present == 0)
    *head = (Run){ .position = tail->position };
  head->n_rows = tail->first + tail->n_rows;
  head->n_present += tail->n_present;
  *tail = (Run){ 0 };
}

static guint
find_index (GstRawWireFramer *self, const GstRawWireRowInfo *row)
{
  Picture *picture = self->open;
  guint index = picture->n_rows + take_lost_rows (self);

  /* A seam must not hide where a gap was. */
  if (self->pending == BREAK_GAP ||
      (self->pending == BREAK_SEAM && !picture->has_gap))
    break_picture (picture);
  picture->has_gap |= self->pending == BREAK_GAP;
  self->pending = BREAK_NONE;

  if (row->line == 0)
    return index;
  picture->has_start = picture->has_lines = TRUE;
  picture->has_gap = FALSE;
  return row->line - 1;
}

static gboolean
check_size (
    GstRawWireFramer *self, const GstRawWireFormat *format, guint height)
{
  if (height <= GST_RAW_WIRE_MAX_SIZE &&
      height * gst_raw_wire_format_row_bytes (format) <=
          GST_RAW_WIRE_MAX_FRAME_BYTES)
    return TRUE;
  gst_raw_wire_decoder_refuse (self->decoder,
      "A frame of %ux%u or more was refused: the limits are %d rows and %d "
      "MiB.",
      format->width, height, GST_RAW_WIRE_MAX_SIZE,
      GST_RAW_WIRE_MAX_FRAME_BYTES >> 20);
  return FALSE;
}

/* Rows go straight to the decoder for as long as their place is certain. */
static guint8 *
find_memory (GstRawWireFramer *self, guint index, guint64 position)
{
  Picture *picture = self->open;
  gsize row_bytes = gst_raw_wire_format_row_bytes (&picture->format);

  if (self->height == 0 || !picture->has_start || picture->has_gap ||
      picture->head.n_present > 0 || picture->n_direct < picture->n_rows) {
    g_byte_array_set_size (
        picture->stage, (index + 1 - picture->n_direct) * row_bytes);
    return picture->stage->data + picture->stage->len - row_bytes;
  }
  if (picture->n_direct == 0)
    gst_raw_wire_decoder_begin_frame (
        self->decoder, &picture->format, position);
  picture->n_direct = index + 1;
  return gst_raw_wire_decoder_row (self->decoder, index);
}

guint8 *
gst_raw_wire_framer_row (GstRawWireFramer *self, const GstRawWireRowInfo *row)
{
  Picture *picture = self->open;
  guint8 *memory;
  guint index;

  if (n_present (picture) > 0 &&
      (!is_same_format (&picture->format, &row->format) ||
          (row->line > 0 && row->line <= picture->n_rows))) {
    finish_picture (self);
    gst_raw_wire_framer_gap (self, 0);
    picture = self->open;
  }
  if (picture->is_refused)
    return NULL;
  set_format (self, &row->format);

  index = find_index (self, row);
  if (!check_size (self, &row->format, index + 1)) {
    picture->is_refused = TRUE;
    return NULL;
  }
  memory = find_memory (self, index, row->position);

  if (picture->tail.n_present++ == 0) {
    picture->tail.first = index;
    picture->tail.position = row->position;
  }
  picture->tail.n_rows = index + 1 - picture->tail.first;
  picture->n_rows = index + 1;
  picture->states[index] = row->is_bad ? ROW_BAD : ROW_GOOD;
  return memory;
}

void
gst_raw_wire_framer_start (GstRawWireFramer *self, guint64 number)
{
  finish_picture (self);
  self->open->has_start = TRUE;
  self->open->start_number = number;
}

void
gst_raw_wire_framer_end (GstRawWireFramer *self, guint64 number)
{
  self->open->has_end = TRUE;
  self->open->end_number = number;
  finish_picture (self);
}

void
gst_raw_wire_framer_gap (GstRawWireFramer *self, guint64 n_rows)
{
  self->pending = BREAK_GAP;
  self->n_lost += n_rows;
}

void
gst_raw_wire_framer_seam (GstRawWireFramer *self)
{
  self->pending = MAX (self->pending, BREAK_SEAM);
}

void
gst_raw_wire_framer_set_histogram (
    GstRawWireFramer *self, const GstRawWireHistogram *histogram)
{
  Picture *picture = self->open;

  g_return_if_fail (histogram->n_bins <= GST_RAW_WIRE_FRAMER_MAX_BINS);

  picture->histogram = *histogram;
  picture->histogram.bins = memcpy (
      picture->bins, histogram->bins, histogram->n_bins * sizeof (guint32));
}

guint64
gst_raw_wire_framer_n_pixels (const GstRawWireFramer *self)
{
  return (guint64) n_present (self->open) * self->open->format.width;
}

void
gst_raw_wire_framer_drain (GstRawWireFramer *self)
{
  finish_picture (self);
  release_waiting (self);
}

void
gst_raw_wire_framer_reset (GstRawWireFramer *self, guint height)
{
  clear_picture (self->open);
  clear_picture (self->waiting);
  self->pending = BREAK_NONE;
  self->n_lost = 0;
  self->format = (GstRawWireFormat){ 0 };
  self->height = height;
  self->is_sure = height > 0;
  self->former_height = self->suspect_height = 0;
}

GstRawWireFramer *
gst_raw_wire_framer_new (GstRawWireDecoder *decoder)
{
  GstRawWireFramer *self = g_new0 (GstRawWireFramer, 1);

  self->decoder = decoder;
  self->open = &self->pictures[0];
  self->waiting = &self->pictures[1];
  self->open->stage = g_byte_array_new ();
  self->waiting->stage = g_byte_array_new ();
  return self;
}

void
gst_raw_wire_framer_free (GstRawWireFramer *self)
{
  g_byte_array_unref (self->open->stage);
  g_byte_array_unref (self->waiting->stage);
  g_free (self);
}
