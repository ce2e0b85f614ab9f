/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "naneyerows.h"
#include "seim.h"

#include <gst/rawsensor/kernels/kernels.h>

typedef struct {
  GstRawWireDecoder parent;
  GstRawNaneyeRows rows;
} SeimDecoder;

static guint
unpack (guint16 *pixels, const guint8 *src, guint bit, gboolean inverted,
    guint n_words)
{
  return gst_raw_kernels ()->naneye.unpack_seim (pixels, src, bit, n_words);
}

static void
seim_feed (GstRawWireDecoder *decoder, const guint8 *data, gsize size)
{
  gst_raw_naneye_rows_feed (&((SeimDecoder *) decoder)->rows, data, size,
      decoder->position, size);
}

static void
seim_drain (GstRawWireDecoder *decoder)
{
  gst_raw_naneye_rows_drain (&((SeimDecoder *) decoder)->rows);
}

static void
seim_reset (GstRawWireDecoder *decoder)
{
  static const GstRawNaneyeCoding coding = { 12, FALSE, unpack };

  gst_raw_naneye_rows_init (&((SeimDecoder *) decoder)->rows, decoder, &coding);
}

static gboolean
seim_probe (const guint8 *data, gsize size)
{
  return gst_raw_naneye_probe (gst_raw_seim_decoder_new (), data, size);
}

const GstRawWireDecoderClass gst_raw_seim_decoder_class = {
  .instance_size = sizeof (SeimDecoder),
  .media_type = GST_RAW_SEIM_MEDIA_TYPE,
  .sensor = "NanEyeC",
  .expected = "Expected NanEyeC SEIM rows: 8 training words of 0x555, then 320 "
              "words of 12 bits, first bit in the top bit of each byte. Check "
              "that the sensor is in SEIM mode, and the clock edge on which "
              "it is read.",
  .counter_names = gst_raw_naneye_counter_names,
  .probe = seim_probe,
  .explain_damage = gst_raw_naneye_explain_damage,
  .feed = seim_feed,
  .drain = seim_drain,
  .reset = seim_reset,
};

GstRawWireDecoder *
gst_raw_seim_decoder_new (void)
{
  GstRawWireDecoder *decoder =
      gst_raw_wire_decoder_alloc (&gst_raw_seim_decoder_class);

  gst_raw_wire_decoder_reset (decoder);
  return decoder;
}
