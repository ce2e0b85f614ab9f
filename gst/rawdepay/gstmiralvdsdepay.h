/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawbayerdepay.h"

G_BEGIN_DECLS

#define GST_TYPE_MIRA_LVDS_DEPAY (gst_mira_lvds_depay_get_type ())
G_DECLARE_FINAL_TYPE (GstMiraLvdsDepay, gst_mira_lvds_depay, GST,
    MIRA_LVDS_DEPAY, GstRawBayerDepay)

GST_ELEMENT_REGISTER_DECLARE (miralvdsdepay);

G_END_DECLS
