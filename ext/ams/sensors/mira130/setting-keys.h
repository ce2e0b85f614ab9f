/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The settings that only the Mira130 has. */

#pragma once

#include "core/setting-keys.h"

GST_AMS_INT_SETTING (setting_binning, "binning");
GST_AMS_INT_SETTING (setting_frame_sync, "frame-sync");
GST_AMS_INT_SETTING (setting_hdr, "hdr");
GST_AMS_INT_SETTING (setting_hdr_calibration, "hdr-calibration");
GST_AMS_INT_SETTING (setting_hdr_knee, "hdr-knee");
