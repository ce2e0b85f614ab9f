/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "source/gstamsmirasrc.h"

G_BEGIN_DECLS

#define GST_TYPE_MIRA130_SRC (gst_mira130_src_get_type ())
G_DECLARE_FINAL_TYPE (GstMira130Src, gst_mira130_src, GST, MIRA130_SRC,
    GstAmsMiraSrc)

G_END_DECLS
