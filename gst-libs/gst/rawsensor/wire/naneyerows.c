/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "naneyerows.h"

#include <string.h>

/* Lengths in words. */
#define PIXELS GST_RAW_NANEYE_SIZE
#define TRAINING GST_RAW_NANEYE_TRAINING_WORDS
#define ROW GST_RAW_NANEYE_ROW_WORDS
#define MARGIN 2 /* looked at on each side of a row */
#define FIRST_PIXELS 4 /* enough to tell a row's start from a broken sync */
#define END_OF_FRAME 5 /* of 8: the search sees no part of a block */
#define MAX_BAD 32 /* in a row that only one of its ends vouches for */
/* In SEIM, pixels of 341 alternate too, but never for longer than this. */
#define SYNC (ROW + TRAINING)

/* The search looks at aligned blocks. Every training holds at least two. */
#define BLOCK 32
#define ALTERNATING 0x55555555u

typedef enum {
  FOLLOWED_BY_JUNK,
  FOLLOWED_BY_TRAINING,
  FOLLOWED_BY_END_OF_FRAME,
  FOLLOWED_BY_NOTHING,
} Follower;

typedef struct {
  guint64 position; /* of the first pixel */
  gboolean inverted;
  Follower follower;
  guint words_bad;
  guint16 pixels[PIXELS];
} Row;

static guint64
words (const GstRawNaneyeRows *self, guint n_words)
{
  return (guint64) n_words * self->coding->word_symbols;
}

static const guint8 *
byte_at (const GstRawNaneyeRows *self, guint64 position)
{
  return self->window + (position - self->start) / 8;
}

/* Up to 56 symbols. */
static guint64
peek (const GstRawNaneyeRows *self, guint64 position, guint n_symbols)
{
  guint64 symbols;

  memcpy (&symbols, byte_at (self, position), sizeof (symbols));
  return GUINT64_FROM_BE (symbols) << position % 8 >> (64 - n_symbols);
}

static gboolean
margin_is (const GstRawNaneyeRows *self, guint64 position, gboolean inverted,
    guint32 pattern)
{
  guint n_symbols = words (self, MARGIN);
  guint64 expected = (guint64) pattern << 32 | pattern;

  return peek (self, position, n_symbols) ==
      (inverted ? ~expected : expected) >> (64 - n_symbols);
}

static guint
unpack (const GstRawNaneyeRows *self, guint64 position, gboolean inverted,
    guint16 *pixels, guint n_words)
{
  return self->coding->unpack (pixels, byte_at (self, position), position % 8,
      inverted, n_words);
}

static gboolean
are_pixels (const GstRawNaneyeRows *self, guint64 position, gboolean inverted,
    guint n_words)
{
  guint16 pixels[FIRST_PIXELS];

  return unpack (self, position, inverted, pixels, n_words) == 0;
}

static gboolean
has_row (const GstRawNaneyeRows *self, guint64 position)
{
  return position + words (self, PIXELS + (self->ending ? 0 : MARGIN)) <=
      self->end;
}

static gboolean
begins_well (const GstRawNaneyeRows *self, guint64 position, gboolean inverted)
{
  return position >= words (self, MARGIN) &&
      margin_is (self, position - words (self, MARGIN), inverted,
          ALTERNATING) &&
      are_pixels (self, position, inverted, 1);
}

/* On LVDS the end of frame takes the place of the last stop bit. */
static gboolean
lacks_stop_bit (const GstRawNaneyeRows *self, const Row *row)
{
  guint64 last = row->position + words (self, PIXELS - 1);
  guint32 word;
  guint8 mended[3 + 8] = { 0 };
  guint16 pixel;

  if (!self->coding->manchester || row->follower == FOLLOWED_BY_TRAINING)
    return FALSE;
  word = peek (self, last, 24) ^ (row->inverted ? 0xffffff : 0);
  mended[0] = word >> 16;
  mended[1] = word >> 8;
  mended[2] = word | 1;
  return word % 2 == 0 &&
      self->coding->unpack (&pixel, mended, 0, FALSE, 1) == 0;
}

static void
look_at_row (const GstRawNaneyeRows *self, guint64 position, gboolean inverted,
    Row *row)
{
  guint64 end = position + words (self, PIXELS);

  row->position = position;
  row->inverted = inverted;
  if (end + words (self, MARGIN) > self->end)
    row->follower = FOLLOWED_BY_NOTHING;
  else if (margin_is (self, end, inverted, ALTERNATING))
    row->follower = FOLLOWED_BY_TRAINING;
  else if (margin_is (self, end, inverted, 0))
    row->follower = FOLLOWED_BY_END_OF_FRAME;
  else
    row->follower = FOLLOWED_BY_JUNK;
}

static gboolean
ends_well (const GstRawNaneyeRows *self, const Row *row)
{
  return row->follower != FOLLOWED_BY_JUNK &&
      (are_pixels (self, row->position + words (self, PIXELS - 1),
           row->inverted, 1) ||
          lacks_stop_bit (self, row));
}

/* Returns whether the row is sound enough to need no further proof. */
static gboolean
decode_row (const GstRawNaneyeRows *self, Row *row)
{
  row->words_bad =
      unpack (self, row->position, row->inverted, row->pixels, PIXELS);
  row->words_bad -= lacks_stop_bit (self, row);
  return row->words_bad <= MAX_BAD;
}

static void
search_from (GstRawNaneyeRows *self, guint64 position)
{
  self->locked = FALSE;
  self->in_run = FALSE;
  self->next = (position + BLOCK - 1) / BLOCK * BLOCK;
}

static void
take_row (GstRawNaneyeRows *self, const Row *row, gboolean is_first)
{
  guint64 bytes_ago = (self->end - row->position) * self->bytes_per_symbol;
  gboolean ended_well = ends_well (self, row);

  gst_raw_naneye_frame_step (&self->frame, row->position, is_first);
  gst_raw_naneye_frame_store (&self->frame, row->pixels, row->words_bad,
      ended_well, self->end_byte - MIN (bytes_ago, self->end_byte));
  self->inverted = row->inverted;
  self->stored_end = row->position + words (self, PIXELS);
  self->saw_end_of_frame =
      ended_well && row->follower == FOLLOWED_BY_END_OF_FRAME;

  self->locked = TRUE;
  self->next = row->position + words (self, ROW);
  if (self->saw_end_of_frame)
    search_from (self, self->stored_end);
}

/* A flat picture can pass for a row, end and all, when read a few bits late. */
static gboolean
begins_earlier (const GstRawNaneyeRows *self, const Row *row)
{
  for (guint early = 1; early < words (self, 1); early++) {
    if (begins_well (self, row->position - early, row->inverted))
      return TRUE;
  }
  return FALSE;
}

/* Returns FALSE if that needs more symbols. */
static gboolean
follow_lock (GstRawNaneyeRows *self)
{
  /* If symbols were lost, the next row begins inside the last one. */
  guint64 last_row = self->next - words (self, ROW);
  gboolean begins, ends;
  Row row;

  if (!has_row (self, self->next)) {
    if (self->ending)
      search_from (self, last_row);
    return self->ending;
  }
  look_at_row (self, self->next, self->inverted, &row);
  begins = begins_well (self, row.position, row.inverted);
  ends = ends_well (self, &row) && (begins || !begins_earlier (self, &row));
  if ((begins || ends) && (decode_row (self, &row) || (begins && ends))) {
    take_row (self, &row, FALSE);
  } else if (begins) {
    gst_raw_naneye_frame_step (&self->frame, row.position, FALSE);
    search_from (self, row.position);
  } else {
    search_from (self, last_row);
  }
  return TRUE;
}

/* After power-up, SEIM's first row has its training inverted. */
static gboolean
follows_first_training (const GstRawNaneyeRows *self, guint64 position)
{
  if (self->coding->manchester || position < words (self, TRAINING))
    return FALSE;
  for (guint i = MARGIN; i <= TRAINING; i += MARGIN) {
    if (!margin_is (self, position - words (self, i), TRUE, ALTERNATING))
      return FALSE;
  }
  return TRUE;
}

/* A row whose start the search cannot see shows by the row after it. */
static void
take_row_before (GstRawNaneyeRows *self, const Row *found)
{
  const GstRawNaneyeFrame *frame = &self->frame;
  guint64 position = found->position - words (self, ROW);
  gboolean is_first;
  Row row;

  if (found->position < self->stored_end + words (self, ROW))
    return;
  is_first = follows_first_training (self, position);
  if (!is_first && frame->open && position != frame->position &&
      position < frame->position + words (self, PIXELS))
    return;
  look_at_row (self, position, found->inverted, &row);
  if (decode_row (self, &row))
    take_row (self, &row, is_first);
}

/* A run of alternating symbols breaks at `position`. */
static void
try_row (GstRawNaneyeRows *self, guint64 position, gboolean inverted)
{
  guint64 length = position - self->run_start;
  gboolean after_sync = length > words (self, SYNC);
  gboolean is_training = length / words (self, 1) == TRAINING;
  Row row;

  look_at_row (self, position, inverted, &row);
  if (begins_well (self, position, inverted) &&
      (is_training || ends_well (self, &row)) && decode_row (self, &row)) {
    /* Between frames, even a part of the sync phase is known for one. */
    gboolean is_first =
        !self->frame.open && length > words (self, 2 * TRAINING);

    if (!is_first)
      take_row_before (self, &row);
    take_row (self, &row, is_first);
  } else if (after_sync &&
      are_pixels (self, position, inverted, FIRST_PIXELS)) {
    gst_raw_naneye_frame_step (&self->frame, position, TRUE);
    self->inverted = inverted;
  }
}

/* A level line inside a frame whose start was seen is a dropout, unless it
 * begins just where a row ends. */
static void
try_end_of_frame (GstRawNaneyeRows *self)
{
  GstRawNaneyeFrame *frame = &self->frame;

  if (!frame->open || self->run_pattern != (self->inverted ? ~0u : 0) ||
      self->next - self->run_start < words (self, END_OF_FRAME))
    return;
  if (!frame->has_start ||
      (self->saw_end_of_frame && self->run_start <= self->stored_end) ||
      gst_raw_naneye_frame_index_at (frame, self->run_start) >= PIXELS)
    gst_raw_naneye_frame_end (frame, self->run_start);
}

/* Nothing at or after `position` can belong to a frame that is full. */
static void
close_if_overdue (GstRawNaneyeRows *self, guint64 position)
{
  if (gst_raw_naneye_frame_index_at (&self->frame, position) > PIXELS)
    gst_raw_naneye_frame_close (&self->frame);
}

static inline guint32
block_at (const GstRawNaneyeRows *self, guint64 position)
{
  guint32 block;

  memcpy (&block, byte_at (self, position), sizeof (block));
  return GUINT32_FROM_BE (block);
}

static gboolean
find_run (GstRawNaneyeRows *self)
{
  guint64 position = self->next;
  guint32 block = 0, before;

  /* The four patterns are those that repeat every two symbols. */
  for (; position + BLOCK <= self->end; position += BLOCK) {
    block = block_at (self, position);
    if (block == (block << 2 | block >> 30))
      break;
  }
  self->next = position;
  if (position + BLOCK > self->end)
    return FALSE;

  self->in_run = TRUE;
  self->run_pattern = block;
  self->run_start = position;
  if (position > 0) {
    before = block_at (self, position - BLOCK) ^ block;
    self->run_start -= before ? __builtin_ctz (before) : BLOCK;
  }
  return TRUE;
}

/* Returns FALSE if that needs more symbols. */
static gboolean
follow_run (GstRawNaneyeRows *self)
{
  const guint32 pattern = self->run_pattern;
  guint64 position = self->next;
  gboolean inverted;

  while (position + BLOCK <= self->end && block_at (self, position) == pattern)
    position += BLOCK;
  self->next = position;
  if (pattern == 0 || pattern == ~0u) {
    try_end_of_frame (self);
    self->in_run = position + BLOCK > self->end;
    return !self->in_run;
  }

  if (position - self->run_start > words (self, SYNC))
    gst_raw_naneye_frame_close (&self->frame);
  if (position + BLOCK > self->end)
    return FALSE;
  position += __builtin_clz (block_at (self, position) ^ pattern);
  inverted = !peek (self, position, 1);
  if (!inverted || self->coding->manchester) {
    if (!has_row (self, position) && !self->ending)
      return FALSE;
    close_if_overdue (self, position);
    if (has_row (self, position))
      try_row (self, position, inverted);
  }
  self->in_run = FALSE;
  return TRUE;
}

static void
process (GstRawNaneyeRows *self)
{
  gboolean progress = TRUE;

  while (progress) {
    if (self->locked)
      progress = follow_lock (self);
    else if (self->in_run)
      progress = follow_run (self);
    else
      progress = find_run (self);
  }
  if (!self->locked)
    close_if_overdue (self, self->in_run ? self->run_start : self->next);
}

/* Keeps the row before `next`, and its training. */
static void
slide_window (GstRawNaneyeRows *self)
{
  guint64 history = words (self, ROW + TRAINING) + 2 * BLOCK;
  guint64 start = (MAX (self->next, self->start + history) - history) / 8 * 8;

  memmove (self->window, byte_at (self, start), (self->end - start) / 8);
  self->start = start;
}

void
gst_raw_naneye_rows_feed (GstRawNaneyeRows *self, const guint8 *symbols,
    gsize size, guint64 wire_position, gsize wire_size)
{
  for (gsize done = 0; done < size;) {
    gsize used, n_bytes;

    if (self->end - self->start == GST_RAW_NANEYE_WINDOW_BYTES * 8)
      slide_window (self);
    used = (self->end - self->start) / 8;
    n_bytes = MIN (size - done, GST_RAW_NANEYE_WINDOW_BYTES - used);
    memcpy (self->window + used, symbols + done, n_bytes);
    done += n_bytes;
    self->end += n_bytes * 8;
    self->bytes_per_symbol = (gdouble) wire_size / size / 8;
    self->end_byte = wire_position + done * 8 * self->bytes_per_symbol;
    process (self);
  }
}

void
gst_raw_naneye_rows_drain (GstRawNaneyeRows *self)
{
  self->ending = TRUE;
  process (self);
  if (self->frame.open && self->saw_end_of_frame)
    gst_raw_naneye_frame_end (&self->frame, self->stored_end);
  gst_raw_naneye_frame_close (&self->frame);
}

void
gst_raw_naneye_rows_init (GstRawNaneyeRows *self, GstRawWireDecoder *decoder,
    const GstRawNaneyeCoding *coding)
{
  memset (self, 0, G_STRUCT_OFFSET (GstRawNaneyeRows, window));
  self->coding = coding;
  gst_raw_naneye_frame_init (&self->frame, decoder, words (self, ROW));
}

gboolean
gst_raw_naneye_probe (GstRawWireDecoder *decoder, const guint8 *data,
    gsize size)
{
  guint64 n_rows;

  gst_raw_wire_decoder_feed (decoder, data, size);
  gst_raw_wire_decoder_drain (decoder);
  n_rows = decoder->counters[GST_RAW_NANEYE_COUNTER_ROWS];
  gst_raw_wire_decoder_free (decoder);
  return n_rows > 0;
}

const gchar *
gst_raw_naneye_explain_damage (const GstRawWireDecoder *decoder)
{
  guint64 n_slips = decoder->counters[GST_RAW_NANEYE_COUNTER_SLIPS];

  if (n_slips > 0 && n_slips >= decoder->frames_found / 2)
    return "Bits are lost or added between rows. Check the clock line, that "
           "the capture has no pauses, and that an analyser samples fast "
           "enough.";
  if (decoder->words_bad > 0)
    return "Words have wrong start or stop bits. Check the cable and the clock "
           "edge on which the data is read, or lower the clock.";
  return NULL;
}
