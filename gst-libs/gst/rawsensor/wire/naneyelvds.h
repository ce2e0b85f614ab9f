/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's LVDS link: Manchester code, as half-bits or oversampled. */

#pragma once

#include "decoder.h"

G_BEGIN_DECLS

#define GST_RAW_NANEYE_LVDS_MEDIA_TYPE "application/x-naneye-lvds"

#define GST_RAW_NANEYE_LVDS_MIN_OVERSAMPLING 4
#define GST_RAW_NANEYE_LVDS_MAX_OVERSAMPLING 1024

/* Its probe accepts whatever an oversampling of 0 decodes. */
extern const GstRawWireDecoderClass gst_raw_naneye_lvds_decoder_class;

/* `oversampling` is the samples in a half-bit: 1, a ratio within the limits
 * above, or 0 to find either. */
GstRawWireDecoder *gst_raw_naneye_lvds_decoder_new (gdouble oversampling);

G_END_DECLS
