/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "source/gstamssrc.h"

G_BEGIN_DECLS

#define GST_TYPE_NANEYEC_SRC (gst_naneyec_src_get_type ())
G_DECLARE_FINAL_TYPE (GstNaneyecSrc, gst_naneyec_src, GST, NANEYEC_SRC,
    GstAmsSrc)

G_END_DECLS
