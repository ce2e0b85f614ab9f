/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's single-ended interface mode: one bit for each clock. */

#pragma once

#include "decoder.h"

G_BEGIN_DECLS

#define GST_RAW_SEIM_MEDIA_TYPE "application/x-naneye-seim"

extern const GstRawWireDecoderClass gst_raw_seim_decoder_class;

GstRawWireDecoder *gst_raw_seim_decoder_new (void);

G_END_DECLS
