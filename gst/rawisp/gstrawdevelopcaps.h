/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the develop stage chooses its output's format and colorimetry. */

#pragma once

#include "develop/developer.h"

G_BEGIN_DECLS

#define GST_RAW_DEVELOP_SRC_CAPS \
  "video/x-raw, format = (string) { " GST_RAW_PICTURE_RGB_FORMATS \
  ", " GST_RAW_PICTURE_GRAY_FORMATS " }, " GST_RAW_SIZE_CAPS "; " \
  "video/x-raw, format = (string) { " GST_RAW_PICTURE_YUV_FORMATS " }, " \
  "chroma-site = (string) { mpeg2, jpeg }, " GST_RAW_SIZE_CAPS

/* Every format of the other side, with the size, rate and other fields of
 * `caps`. */
GstCaps *gst_raw_develop_transform_caps (GstPadDirection direction,
    const GstCaps *caps);

/* Takes `caps`, and chooses from them what suits a grey or a colour picture. */
GstCaps *gst_raw_develop_fixate_caps (GstCaps *caps, gboolean is_gray,
    GstRawCurveShape wanted);

/* `wanted`, unless the caps are Y'CbCr and name another curve: encoders write
 * that name into the stream, and some take only a few. */
GstRawCurveShape gst_raw_develop_curve_for_caps (const GstVideoInfo *info,
    GstRawCurveShape wanted);

G_END_DECLS
