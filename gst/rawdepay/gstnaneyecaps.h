/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the two NanEyeC depayloaders put out. */

#pragma once

#include <gst/rawsensor/gstrawinfo.h>

#define GST_NANEYE_SIZE_CAPS \
  "width = (int) 320, height = (int) 320, framerate = (fraction) [ 0/1, MAX ]"

/* clang-format off */
#define GST_NANEYE_FRAME_CAPS \
  "video/x-raw, format = (string) GRAY16_LE, " GST_NANEYE_SIZE_CAPS "; " \
  "video/x-bayer, format = (string) { " GST_RAW_BAYER_FORMATS ("10le") " }, " \
  GST_NANEYE_SIZE_CAPS
/* clang-format on */

/* About what the usual clock of 31 MHz gives. */
#define GST_NANEYE_DEFAULT_FRAMERATE 24
