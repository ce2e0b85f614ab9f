/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The settings that only the NanEyeC has. */

#pragma once

#include "core/setting-keys.h"

GST_AMS_INT_SETTING (setting_bias_current, "bias-current");
GST_AMS_INT_SETTING (setting_cds_gain, "cds-gain");
GST_AMS_INT_SETTING (setting_cds_reference, "cds-reference");
GST_AMS_INT_SETTING (setting_clock_frequency, "clock-frequency");
GST_AMS_INT_SETTING (setting_cvc_current, "cvc-current");
GST_AMS_INT_SETTING (setting_main_clock, "main-clock");
GST_AMS_INT_SETTING (setting_pixel_reset_voltage, "pixel-reset-voltage");
GST_AMS_INT_SETTING (setting_ramp_offset, "ramp-offset");
GST_AMS_INT_SETTING (setting_rows_delay, "rows-delay");
GST_AMS_INT_SETTING (setting_spi_read_edge, "spi-read-edge");
GST_AMS_INT_SETTING (setting_spi_wiring, "spi-wiring");
