/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How rawdevelop chooses its output format. */

#pragma once

#include "develop/developer.h"

G_BEGIN_DECLS

#define GST_RAW_DEVELOP_SRC_CAPS \
  "video/x-raw, format = (string) { " GST_RAW_PICTURE_COLOR_FORMATS \
  ", " GST_RAW_PICTURE_GRAY_FORMATS " }, " GST_RAW_SIZE_CAPS

/* Every format of `pad`, with the size, rate and other fields of `caps`. */
GstCaps *gst_raw_develop_caps_for_pad (GstPad *pad, const GstCaps *caps);

/* Takes `caps`, and chooses from them what suits a grey or a colour picture. */
GstCaps *gst_raw_develop_fixate_picture_caps (GstCaps *caps, gboolean is_gray,
    gdouble gamma);

G_END_DECLS
