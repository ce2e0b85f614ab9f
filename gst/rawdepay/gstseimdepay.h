/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawbayerdepay.h"

G_BEGIN_DECLS

#define GST_TYPE_SEIM_DEPAY (gst_seim_depay_get_type ())
G_DECLARE_FINAL_TYPE (GstSeimDepay, gst_seim_depay, GST, SEIM_DEPAY,
    GstRawBayerDepay)

GST_ELEMENT_REGISTER_DECLARE (seimdepay);

G_END_DECLS
