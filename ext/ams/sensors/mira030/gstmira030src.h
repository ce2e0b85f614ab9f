/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "source/gstamsmirasrc.h"

G_BEGIN_DECLS

#define GST_TYPE_MIRA030_SRC (gst_mira030_src_get_type ())
G_DECLARE_FINAL_TYPE (GstMira030Src, gst_mira030_src, GST, MIRA030_SRC,
    GstAmsMiraSrc)

G_END_DECLS
