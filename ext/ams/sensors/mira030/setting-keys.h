/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The settings that only the Mira030 has. */

#pragma once

#include "core/setting-keys.h"

GST_AMS_INT_SETTING (setting_black_level_channels, "black-level-channels");
GST_AMS_INT_SETTING (setting_clock_lane_delay, "clock-lane-delay");
GST_AMS_INT_SETTING (setting_clock_lane_invert, "clock-lane-invert");
GST_AMS_INT_SETTING (setting_lane0_delay, "lane0-delay");
GST_AMS_INT_SETTING (setting_lane0_invert, "lane0-invert");
GST_AMS_INT_SETTING (setting_lane1_delay, "lane1-delay");
GST_AMS_INT_SETTING (setting_lane1_invert, "lane1-invert");
GST_AMS_INT_SETTING (setting_lp_drive_strength, "lp-drive-strength");
GST_AMS_INT_SETTING (setting_lvds_bit_order, "lvds-bit-order");
GST_AMS_INT_SETTING (setting_lvds_dummy0, "lvds-dummy0");
GST_AMS_INT_SETTING (setting_lvds_dummy1, "lvds-dummy1");
