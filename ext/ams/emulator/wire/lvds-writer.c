/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "lvds-writer.h"

#define SYNC_WORDS 4

/* Mira030 datasheet, table 15. */
enum {
  ACTIVE_SAV = 0x80,
  ACTIVE_EAV = 0x9D,
  DUMMY_SAV = 0xAB,
  DUMMY_EAV = 0xB6,
};

typedef struct {
  const GstAmsLvdsFrame *frame;
  guint8 *out;
  guint32 pending; /* the low `n_pending` bits are not written yet */
  guint n_pending;
} Serializer;

static inline guint
mirror (guint word, guint depth)
{
  word = (word & 0x5555) << 1 | (word >> 1 & 0x5555);
  word = (word & 0x3333) << 2 | (word >> 2 & 0x3333);
  word = (word & 0x0F0F) << 4 | (word >> 4 & 0x0F0F);
  return GUINT16_SWAP_LE_BE (word) >> (16 - depth);
}

static inline void
put_word (Serializer *s, guint word)
{
  guint depth = s->frame->depth;

  word &= (1u << depth) - 1;
  s->pending =
      s->pending << depth | (s->frame->lsb_first ? mirror (word, depth) : word);
  for (s->n_pending += depth; s->n_pending >= 8; s->n_pending -= 8)
    *s->out++ = s->pending >> (s->n_pending - 8);
}

static void
put_on_all_lanes (Serializer *s, guint word)
{
  for (guint lane = 0; lane < s->frame->lanes; lane++)
    put_word (s, word);
}

static void
put_sync (Serializer *s, guint code)
{
  put_on_all_lanes (s, G_MAXUINT16);
  put_on_all_lanes (s, 0);
  put_on_all_lanes (s, 0);
  put_on_all_lanes (s, code << (s->frame->depth - 8));
}

static void
put_dummy_words (Serializer *s, guint n_words)
{
  for (guint i = 0; i < n_words; i++)
    put_on_all_lanes (s, s->frame->dummy[i % 2]);
}

static void
put_pixels (Serializer *s, const guint16 *counts)
{
  /* Local copies stay in registers, which the byte stores cannot alias. */
  GstAmsLvdsFrame frame = *s->frame;
  Serializer local = { &frame, s->out, s->pending, s->n_pending };

  for (guint x = 0; x < frame.width; x++)
    put_word (&local, counts[x]);
  if (frame.width % frame.lanes != 0)
    put_word (&local, 0);
  local.frame = s->frame;
  *s = local;
}

static guint
active_words (const GstAmsLvdsFrame *frame)
{
  return (frame->width + frame->lanes - 1) / frame->lanes;
}

/* Four words are whole bytes at every depth. */
static guint
line_words (const GstAmsLvdsFrame *frame)
{
  return (2 * SYNC_WORDS + active_words (frame) + frame->blanking + 3) / 4 * 4;
}

gsize
gst_ams_lvds_frame_size (const GstAmsLvdsFrame *frame)
{
  return (gsize) line_words (frame) * frame->lanes * frame->depth / 8 *
      (frame->height + 1);
}

gsize
gst_ams_lvds_write_frame (const GstAmsLvdsFrame *frame, const guint16 *counts,
    guint8 *out)
{
  guint blanking = line_words (frame) - active_words (frame) - 2 * SYNC_WORDS;
  Serializer s = { frame, out };

  for (guint y = 0; y < frame->height; y++) {
    put_sync (&s, ACTIVE_SAV);
    put_pixels (&s, counts + (gsize) y * frame->width);
    put_sync (&s, ACTIVE_EAV);
    put_dummy_words (&s, blanking);
  }
  put_sync (&s, DUMMY_SAV);
  put_dummy_words (&s, active_words (frame));
  put_sync (&s, DUMMY_EAV);
  put_dummy_words (&s, blanking);
  return s.out - out;
}
