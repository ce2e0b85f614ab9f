/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The parts of a MIPI CSI-2 packet. */

#pragma once

#include <gst/rawsensor/wire/decoder.h>

G_BEGIN_DECLS

#define GST_RAW_CSI2_HEADER_SIZE 4
#define GST_RAW_CSI2_FOOTER_SIZE 2
#define GST_RAW_CSI2_N_CHANNELS 4
#define GST_RAW_MIRA220_N_BINS 32

typedef enum {
  GST_RAW_CSI2_FRAME_START = 0x00,
  GST_RAW_CSI2_FRAME_END = 0x01,
  GST_RAW_CSI2_LINE_START = 0x02,
  GST_RAW_CSI2_LINE_END = 0x03,
  GST_RAW_CSI2_FIRST_LONG = 0x10,
  GST_RAW_CSI2_EMBEDDED = 0x12,
  GST_RAW_CSI2_FIRST_IMAGE = 0x18,
  GST_RAW_CSI2_RAW8 = 0x2A,
  GST_RAW_CSI2_RAW10 = 0x2B,
  GST_RAW_CSI2_RAW12 = 0x2C,
  GST_RAW_CSI2_RAW14 = 0x2D,
  GST_RAW_CSI2_RAW16 = 0x2E,
} GstRawCsi2Type;

typedef enum {
  GST_RAW_CSI2_HEADER_EXACT,
  GST_RAW_CSI2_HEADER_CORRECTED,
  GST_RAW_CSI2_HEADER_BAD,
} GstRawCsi2HeaderState;

typedef struct {
  GstRawCsi2HeaderState state;
  guint channel;
  guint type;
  guint value; /* a long packet's word count, or a frame or line number */
} GstRawCsi2Header;

static inline gboolean
gst_raw_csi2_is_row (const GstRawCsi2Header *header)
{
  return header->type >= GST_RAW_CSI2_RAW8 &&
      header->type <= GST_RAW_CSI2_RAW16;
}

/* The ECC of a header's first three bytes. */
guint8 gst_raw_csi2_ecc (const guint8 *header);

/* Corrects one wrong bit, and detects two. */
GstRawCsi2Header gst_raw_csi2_read_header (const guint8 *data);

/* The first offset with an exact header, or else the first that lacks the bytes
 * for a header. */
gsize gst_raw_csi2_find_header (const guint8 *data, gsize size);

/* Checks the footer that follows the payload. */
gboolean gst_raw_csi2_check_crc (const guint8 *payload, gsize size);

/* Whether an embedded-data payload is the Mira220's statistics. */
gboolean gst_raw_mira220_is_statistics (const guint8 *payload, gsize size);

/* Reads them in the byte order in which the bins add up, given the frame's
 * `n_pixels` (0 if unknown). `big_endian` decides a tie, and is updated.
 * Returns FALSE if they add up in neither. */
gboolean gst_raw_mira220_read_statistics (const guint8 *payload,
    guint64 n_pixels, gboolean *big_endian,
    guint32 bins[GST_RAW_MIRA220_N_BINS], GstRawWireHistogram *histogram);

G_END_DECLS
