/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "source/gstamsmirasrc.h"

G_BEGIN_DECLS

#define GST_TYPE_MIRA220_SRC (gst_mira220_src_get_type ())
G_DECLARE_FINAL_TYPE (GstMira220Src, gst_mira220_src, GST, MIRA220_SRC,
    GstAmsMiraSrc)

G_END_DECLS
