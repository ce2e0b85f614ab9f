/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstrawdepay.h"

G_BEGIN_DECLS

#define GST_TYPE_CSI2_DEPAY (gst_csi2_depay_get_type ())
G_DECLARE_FINAL_TYPE (GstCsi2Depay, gst_csi2_depay, GST, CSI2_DEPAY,
    GstRawDepay)

GST_ELEMENT_REGISTER_DECLARE (csi2depay);

G_END_DECLS
