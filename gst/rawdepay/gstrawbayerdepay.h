/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A depayloader for a sensor that has no RGB-IR variant, so that its
 * `color-filter` does not offer one. */

#pragma once

#include "gstrawdepay.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_BAYER_DEPAY (gst_raw_bayer_depay_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstRawBayerDepay, gst_raw_bayer_depay, GST,
    RAW_BAYER_DEPAY, GstRawDepay)

struct _GstRawBayerDepayClass {
  GstRawDepayClass parent_class;
};

G_END_DECLS
