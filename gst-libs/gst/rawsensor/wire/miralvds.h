/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes the Mira030's LVDS output (its datasheet, 7.4.2), in the byte layout
 * that docs/reference/wire-formats.md gives. */

#pragma once

#include <gst/rawsensor/wire/decoder.h>

G_BEGIN_DECLS

#define GST_RAW_MIRA_LVDS_MEDIA_TYPE "application/x-mira-lvds"
#define GST_RAW_MIRA_LVDS_DEFAULT_PREAMBLE "FFF,000,000"
#define GST_RAW_MIRA_LVDS_MIN_PREAMBLE 3
#define GST_RAW_MIRA_LVDS_MAX_PREAMBLE 4

typedef enum {
  GST_RAW_BIT_ORDER_AUTO,
  GST_RAW_BIT_ORDER_MSB_FIRST,
  GST_RAW_BIT_ORDER_LSB_FIRST,
} GstRawBitOrder;

/* How a bridge makes one stream of two lanes. */
typedef enum {
  GST_RAW_LANE_MERGE_AUTO,
  GST_RAW_LANE_MERGE_WORDS,
  GST_RAW_LANE_MERGE_BITS,
} GstRawLaneMerge;

/* How the sensor deals a row's pixels to two lanes. */
typedef enum {
  GST_RAW_LANE_INTERLEAVE_PIXELS,
  GST_RAW_LANE_INTERLEAVE_SWAPPED,
  GST_RAW_LANE_INTERLEAVE_PAIRS,
  GST_RAW_LANE_INTERLEAVE_HALVES,
} GstRawLaneInterleave;

/* The words before each sync code, at 12 bits. Fewer bits take the top ones. */
typedef struct {
  guint16 words[GST_RAW_MIRA_LVDS_MAX_PREAMBLE];
  guint n_words;
} GstRawMiraLvdsPreamble;

/* Whatever is zero is found from the stream, or is the default. */
typedef struct {
  guint lanes;
  guint depth;
  guint height; /* of the first frames */
  GstRawBitOrder bit_order;
  GstRawLaneMerge lane_merge;
  GstRawLaneInterleave lane_interleave;
  GstRawMiraLvdsPreamble preamble;
} GstRawMiraLvdsOptions;

typedef enum {
  GST_RAW_MIRA_LVDS_LINES,
  GST_RAW_MIRA_LVDS_LINES_BROKEN,
  GST_RAW_MIRA_LVDS_LOCKS,
} GstRawMiraLvdsCounter;

extern const GstRawWireDecoderClass gst_raw_mira_lvds_decoder_class;

/* `options` may be NULL. */
GstRawWireDecoder *gst_raw_mira_lvds_decoder_new (
    const GstRawMiraLvdsOptions *options);

/* Reads hexadecimal words with commas between them. */
gboolean gst_raw_mira_lvds_parse_preamble (const gchar *text,
    GstRawMiraLvdsPreamble *preamble);

G_END_DECLS
