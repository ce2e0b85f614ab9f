/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes MIPI CSI-2 packets. */

#pragma once

#include <gst/rawsensor/wire/decoder.h>

G_BEGIN_DECLS

#define GST_RAW_CSI2_MEDIA_TYPE "application/x-mipi-csi2"
#define GST_RAW_CSI2_ANY_CHANNEL (-1)

typedef struct {
  gint virtual_channel; /* 0 to 3, or the first with a row or statistics */
  guint height; /* of the first frames; 0 if unknown */
} GstRawCsi2Options;

typedef enum {
  GST_RAW_CSI2_PACKETS,
  GST_RAW_CSI2_PACKETS_IGNORED,
  GST_RAW_CSI2_PACKETS_REFUSED,
  GST_RAW_CSI2_HEADERS_CORRECTED,
  GST_RAW_CSI2_CRC_ERRORS,
  GST_RAW_CSI2_SYNC_LOSSES,
  GST_RAW_CSI2_BYTES_SKIPPED,
  GST_RAW_CSI2_CRCS_ABSENT,
} GstRawCsi2Counter;

extern const GstRawWireDecoderClass gst_raw_csi2_decoder_class;

/* Without `options`, it finds everything from the stream. */
GstRawWireDecoder *gst_raw_csi2_decoder_new (const GstRawCsi2Options *options);

G_END_DECLS
