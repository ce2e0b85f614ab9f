/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "framer.h"
#include "picture.h"

#include <string.h>

typedef enum {
  BREAK_NONE,
  BREAK_SEAM,
  BREAK_GAP,
} Break;

struct _GstRawWireFramer {
  GstRawWireDecoder *decoder;
  GstRawWirePicture pictures[2];
  GstRawWirePicture *open;
  GstRawWirePicture
      *waiting; /* for the next one to tell its height; mostly empty */

  Break pending;
  guint64 n_lost; /* in the pending gap */

  GstRawWireFormat format; /* which the heights are for */
  guint height;
  gboolean is_sure; /* of the height */
  guint former_height; /* a sensor may switch between two */
};

static void
put_picture (GstRawWireFramer *self, GstRawWirePicture *picture)
{
  gst_raw_wire_picture_put (picture, self->decoder, self->height,
      self->is_sure);
}

/* No better knowledge of the height will come. */
static void
release_waiting (GstRawWireFramer *self)
{
  if (gst_raw_wire_picture_n_present (self->waiting) == 0)
    return;
  if (self->height == 0)
    self->height = gst_raw_wire_picture_apparent_height (self->waiting);
  put_picture (self, self->waiting);
}

static void
put_empty (GstRawWireFramer *self, GstRawWirePicture *picture)
{
  guint64 number = MAX (picture->start_number, picture->end_number);
  GstRawWireFrame frame = { .has_number = number > 0,
    .number = number,
    .histogram = picture->histogram };

  if (frame.histogram.bins || picture->is_refused) {
    release_waiting (self);
    gst_raw_wire_decoder_end_frame (self->decoder, &frame);
  }
  gst_raw_wire_picture_clear (picture);
}

static void
set_sure_height (GstRawWireFramer *self, guint height)
{
  if (height != self->height)
    gst_raw_wire_decoder_log_choice (self->decoder,
        "frames have %u rows, by counting them", height);
  self->height = height;
  self->is_sure = TRUE;
}

static void
learn_height (GstRawWireFramer *self, const GstRawWirePicture *whole)
{
  if (gst_raw_wire_picture_is_two_frames (whole, self->height))
    return;
  if (self->is_sure && whole->n_rows != self->height)
    self->former_height = self->height;
  set_sure_height (self, whole->n_rows);
}

/* Rows can vanish without a trace, so a new, smaller height needs a second
 * frame to confirm it. So does a first height with a seam in it. */
static gboolean
must_wait (const GstRawWireFramer *self, const GstRawWirePicture *picture)
{
  if (!gst_raw_wire_picture_looks_whole (picture))
    return self->height == 0;
  if (self->height == 0)
    return picture->head.n_present > 0;
  return self->is_sure && picture->n_rows < self->height &&
      picture->n_rows != self->former_height;
}

/* Finds the first height, from a picture and the one that waited for it. */
static void
find_first_height (GstRawWireFramer *self, const GstRawWirePicture *picture)
{
  const GstRawWirePicture *waiting = self->waiting;
  gboolean is_complete = waiting->has_start || !waiting->has_gap;

  if (gst_raw_wire_picture_looks_whole (picture)) {
    /* The frames are at least as high as rows that came without a break. */
    set_sure_height (self, waiting->tail.n_present);
    if (!gst_raw_wire_picture_is_two_frames (picture, self->height))
      self->height = MAX (self->height, picture->n_rows);
  } else if (is_complete && picture->has_end && !picture->ends_in_gap &&
      picture->tail.n_present == gst_raw_wire_picture_n_present (waiting)) {
    set_sure_height (self, gst_raw_wire_picture_n_present (waiting));
  } else if (gst_raw_wire_picture_apparent_height (waiting) ==
      gst_raw_wire_picture_apparent_height (picture)) {
    self->height = gst_raw_wire_picture_apparent_height (picture);
  } else {
    self->height = MAX (MIN (gst_raw_wire_picture_apparent_height (waiting),
                            gst_raw_wire_picture_n_present (waiting)),
        MIN (gst_raw_wire_picture_apparent_height (picture),
            gst_raw_wire_picture_n_present (picture)));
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
  GstRawWirePicture *picture = self->open;

  if (self->pending == BREAK_GAP) {
    picture->has_gap = picture->ends_in_gap = TRUE;
    picture->n_rows += take_lost_rows (self);
  }
  self->pending = BREAK_NONE;

  if (picture->is_refused || gst_raw_wire_picture_n_present (picture) == 0) {
    put_empty (self, picture);
    return;
  }
  if (gst_raw_wire_picture_n_present (self->waiting) > 0) {
    if (self->height == 0)
      find_first_height (self, picture);
    else if (gst_raw_wire_picture_looks_whole (picture) &&
        picture->n_rows == self->waiting->n_rows)
      learn_height (self, picture);
    release_waiting (self);
  }

  if (must_wait (self, picture)) {
    self->open = self->waiting;
    self->waiting = picture;
    return;
  }
  if (gst_raw_wire_picture_looks_whole (picture))
    learn_height (self, picture);
  put_picture (self, picture);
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
    self->height = self->former_height = 0;
    self->is_sure = FALSE;
  }
  self->format = self->open->format = *format;
}

static guint
find_index (GstRawWireFramer *self, guint line)
{
  GstRawWirePicture *picture = self->open;
  guint index = picture->n_rows + take_lost_rows (self);

  /* A seam must not hide where a gap was. */
  if (self->pending == BREAK_GAP ||
      (self->pending == BREAK_SEAM && !picture->has_gap))
    gst_raw_wire_picture_break (picture);
  picture->has_gap |= self->pending == BREAK_GAP;
  self->pending = BREAK_NONE;

  if (line == 0)
    return index;
  picture->has_start = TRUE;
  picture->has_gap = FALSE;
  return line - 1;
}

static gboolean
check_size (GstRawWireFramer *self, const GstRawWireFormat *format,
    guint height)
{
  if (height <= GST_RAW_WIRE_MAX_SIZE &&
      height * gst_raw_wire_format_row_bytes (format) <=
          GST_RAW_WIRE_MAX_FRAME_BYTES)
    return TRUE;
  gst_raw_wire_decoder_refuse (self->decoder,
      "A frame of %ux%u or more was refused: the limits are %d rows and %d "
      "MiB. Are the marks between frames missing?",
      format->width, height, GST_RAW_WIRE_MAX_SIZE,
      GST_RAW_WIRE_MAX_FRAME_BYTES >> 20);
  return FALSE;
}

guint8 *
gst_raw_wire_framer_row (GstRawWireFramer *self, const GstRawWireRowInfo *row)
{
  GstRawWirePicture *picture = self->open;
  guint line = row->line, index;
  gboolean is_certain;

  if (gst_raw_wire_picture_n_present (picture) > 0 &&
      (!is_same_format (&picture->format, &row->format) ||
          (line > 0 && line <= picture->n_rows))) {
    finish_picture (self);
    gst_raw_wire_framer_gap (self, 0);
    picture = self->open;
  }
  if (picture->is_refused)
    return NULL;
  set_format (self, &row->format);

  /* Of a wild line number, only the number is refused. */
  if (line > picture->n_rows + 1 && !check_size (self, &row->format, line)) {
    gst_raw_wire_framer_gap (self, 0);
    line = 0;
  }
  index = find_index (self, line);
  if (!check_size (self, &row->format, index + 1)) {
    picture->is_refused = TRUE;
    return NULL;
  }
  /* Rows go straight to the decoder for as long as their place is certain. */
  is_certain =
      self->height > 0 && gst_raw_wire_picture_n_present (self->waiting) == 0;
  return gst_raw_wire_picture_add_row (picture,
      is_certain ? self->decoder : NULL, index, row->position, row->is_bad);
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
gst_raw_wire_framer_set_histogram (GstRawWireFramer *self,
    const GstRawWireHistogram *histogram)
{
  GstRawWirePicture *picture = self->open;

  g_return_if_fail (histogram->n_bins <= GST_RAW_WIRE_MAX_BINS);

  picture->histogram = *histogram;
  picture->histogram.bins = memcpy (picture->bins, histogram->bins,
      histogram->n_bins * sizeof (guint32));
}

guint64
gst_raw_wire_framer_n_pixels (const GstRawWireFramer *self)
{
  return (guint64) gst_raw_wire_picture_n_present (self->open) *
      self->open->format.width;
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
  gst_raw_wire_picture_clear (self->open);
  gst_raw_wire_picture_clear (self->waiting);
  self->pending = BREAK_NONE;
  self->n_lost = 0;
  self->format = (GstRawWireFormat){ 0 };
  self->height = height;
  self->is_sure = height > 0;
  self->former_height = 0;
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
