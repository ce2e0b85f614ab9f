/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawbayerdepay.h"

G_BEGIN_DECLS

#define GST_TYPE_NANEYE_LVDS_DEPAY (gst_naneye_lvds_depay_get_type ())
G_DECLARE_FINAL_TYPE (GstNaneyeLvdsDepay, gst_naneye_lvds_depay, GST,
    NANEYE_LVDS_DEPAY, GstRawBayerDepay)

GST_ELEMENT_REGISTER_DECLARE (naneyelvdsdepay);

G_END_DECLS
