/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "clockrecovery.h"
#include "naneyelvds.h"
#include "naneyerows.h"

#include <string.h>

#define WORD_HALF_BITS 24

G_STATIC_ASSERT (
    GST_RAW_NANEYE_LVDS_MAX_OVERSAMPLING <= GST_RAW_CLOCK_MAX_RATIO);
G_STATIC_ASSERT (
    GST_RAW_NANEYE_ROW_WORDS *WORD_HALF_BITS < GST_RAW_CLOCK_WINDOW);

typedef struct {
  GstRawWireDecoder parent;
  gdouble oversampling;
  GstRawClockRecovery recovery;
  gboolean has_clock;
  GstRawNaneyeRows rows;
} LvdsDecoder;

/* A 1 is sent as 10 and a 0 as 01. */
static guint
unpack (guint16 *pixels, const guint8 *src, guint bit, gboolean inverted,
    guint n_words)
{
  const guint32 flip = inverted ? G_MAXUINT32 : 0;
  guint n_bad = 0;

  for (guint i = 0; i < n_words; i++, src += WORD_HALF_BITS / 8) {
    guint32 word, data;

    memcpy (&word, src, sizeof (word));
    word = (GUINT32_FROM_BE (word) ^ flip) >> (8 - bit);
    n_bad += ((word ^ word >> 1) & 0x555555) != 0x555555 ||
        (word & 0x800002) != 0x800000;

    data = word >> 3 & 0x55555;
    data = (data | data >> 1) & 0x33333;
    data = (data | data >> 2) & 0xf0f0f;
    data = (data | data >> 4) & 0xf00ff;
    pixels[i] = (data | data >> 8) & 0x3ff;
  }
  return n_bad;
}

/* Recovery keeps no account of which sample gave which half-bit. A row is
 * found soon after it ends, so the bytes in hand stand in for its own. */
static void
take_half_bits (gpointer user_data, const guint8 *half_bits, gsize size)
{
  LvdsDecoder *self = user_data;

  if (!self->has_clock)
    gst_raw_wire_decoder_log_choice (&self->parent,
        "recovered a clock of %.2f samples a half-bit",
        (gdouble) self->recovery.loop.period / GST_RAW_CLOCK_ONE);
  self->has_clock = TRUE;
  gst_raw_naneye_rows_feed (&self->rows, half_bits, size, self->parent.position,
      0);
}

static void
note_refused_ratio (LvdsDecoder *self)
{
  if (self->recovery.refused_ratio > 0)
    gst_raw_wire_decoder_refuse (&self->parent,
        "The signal has about %.1f samples a half-bit, not %g.",
        self->recovery.refused_ratio, self->oversampling);
  self->recovery.refused_ratio = 0;
}

static void
lvds_feed (GstRawWireDecoder *decoder, const guint8 *data, gsize size)
{
  LvdsDecoder *self = (LvdsDecoder *) decoder;

  if (self->oversampling == 1) {
    gst_raw_naneye_rows_feed (&self->rows, data, size, decoder->position, size);
  } else {
    gst_raw_clock_recovery_feed (&self->recovery, data, size);
    note_refused_ratio (self);
  }
}

static void
lvds_drain (GstRawWireDecoder *decoder)
{
  LvdsDecoder *self = (LvdsDecoder *) decoder;

  gst_raw_clock_recovery_drain (&self->recovery);
  note_refused_ratio (self);
  gst_raw_naneye_rows_drain (&self->rows);
}

static void
lvds_reset (GstRawWireDecoder *decoder)
{
  static const GstRawNaneyeCoding coding = { WORD_HALF_BITS, TRUE, unpack };
  LvdsDecoder *self = (LvdsDecoder *) decoder;

  self->has_clock = FALSE;
  gst_raw_clock_recovery_init (&self->recovery, self->oversampling,
      take_half_bits, self);
  gst_raw_naneye_rows_init (&self->rows, decoder, &coding);
}

static gboolean
lvds_probe (const guint8 *data, gsize size)
{
  return gst_raw_naneye_probe (gst_raw_naneye_lvds_decoder_new (0), data, size);
}

const GstRawWireDecoderClass gst_raw_naneye_lvds_decoder_class = {
  .instance_size = sizeof (LvdsDecoder),
  .media_type = GST_RAW_NANEYE_LVDS_MEDIA_TYPE,
  .sensor = "NanEyeC",
  .expected = "Expected NanEyeC LVDS rows: 8 training words, then 320 words of "
              "12 Manchester-coded bits, first sample in the top bit of each "
              "byte. For a capture with several samples a half-bit, set "
              "oversampling=0.",
  .counter_names = gst_raw_naneye_counter_names,
  .probe = lvds_probe,
  .explain_damage = gst_raw_naneye_explain_damage,
  .feed = lvds_feed,
  .drain = lvds_drain,
  .reset = lvds_reset,
};

GstRawWireDecoder *
gst_raw_naneye_lvds_decoder_new (gdouble oversampling)
{
  LvdsDecoder *self =
      gst_raw_wire_decoder_alloc (&gst_raw_naneye_lvds_decoder_class);

  self->oversampling = oversampling;
  gst_raw_wire_decoder_reset (&self->parent);
  return &self->parent;
}
