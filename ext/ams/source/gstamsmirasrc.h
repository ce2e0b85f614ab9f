/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the three Mira sources share. */

#pragma once

#include "gstamssrc.h"

G_BEGIN_DECLS

#define GST_TYPE_AMS_MIRA_SRC (gst_ams_mira_src_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstAmsMiraSrc, gst_ams_mira_src, GST, AMS_MIRA_SRC,
    GstAmsSrc)

struct _GstAmsMiraSrcClass {
  GstAmsSrcClass parent_class;
};

typedef enum {
  GST_AMS_MIRA_HAS_COLOR = 1 << 0,
  GST_AMS_MIRA_HAS_LVDS = 1 << 1,
} GstAmsMiraFeatures;

/* Installs the pad, software-trigger, the transports' properties, and these,
 * which the driver applies:
 *   bit-depth           the source's; drivers read mode->info.depth
 *   offset-x, offset-y  int, RESTART; array pixels before flips; -1 centres
 *   hflip, vflip        boolean, RESTART
 *   strobe              boolean, LIVE; off by default
 *   sleep               boolean, LIVE
 *   init-file           string, OPEN
 *   color-filter, rgbir-pattern  with HAS_COLOR: gst_ams_sensor_choose_mosaic()
 * The subclass adds the exposure and its own properties, among them `lanes`,
 * `test-pattern` and `trigger-mode`. With a trigger-mode whose nick begins with
 * "external", software-trigger pulses the connection's trigger line; with any
 * other it calls the driver's trigger(). */
void gst_ams_mira_src_class_setup (GstAmsMiraSrcClass *mira_class,
    const GstAmsDescriptor *mira, GstAmsMiraFeatures features);

G_END_DECLS
