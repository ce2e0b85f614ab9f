/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasetransform.h>

G_BEGIN_DECLS

#define GST_TYPE_DNG_ENC (gst_dng_enc_get_type ())
G_DECLARE_FINAL_TYPE (GstDngEnc, gst_dng_enc, GST, DNG_ENC, GstBaseTransform)

GST_ELEMENT_REGISTER_DECLARE (dngenc);

G_END_DECLS
