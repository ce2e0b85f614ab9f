/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The settings that only the Mira220 has. */

#pragma once

#include "core/setting-keys.h"

GST_AMS_INT_SETTING (setting_black_sun_protection, "black-sun-protection");
GST_AMS_INT_SETTING (setting_cds, "cds");
GST_AMS_INT_SETTING (setting_clock_mode, "clock-mode");
GST_AMS_INT_SETTING (setting_context, "context");
GST_AMS_DOUBLE_SETTING (setting_context_b_exposure_time,
    "context-b-exposure-time");
GST_AMS_INT_SETTING (setting_context_b_hflip, "context-b-hflip");
GST_AMS_INT_SETTING (setting_context_b_offset_x, "context-b-offset-x");
GST_AMS_INT_SETTING (setting_context_b_offset_y, "context-b-offset-y");
GST_AMS_STRING_SETTING (setting_context_b_windows, "context-b-windows");
GST_AMS_INT_SETTING (setting_data_rate, "data-rate");
GST_AMS_INT_SETTING (setting_defect_correction, "defect-correction");
GST_AMS_INT_SETTING (setting_defect_limit_high, "defect-limit-high");
GST_AMS_INT_SETTING (setting_defect_limit_high_mode, "defect-limit-high-mode");
GST_AMS_INT_SETTING (setting_defect_limit_low, "defect-limit-low");
GST_AMS_INT_SETTING (setting_defect_replacement, "defect-replacement");
GST_AMS_INT_SETTING (setting_frame_count, "frame-count");
GST_AMS_INT_SETTING (setting_i2c_drive_strength, "i2c-drive-strength");
GST_AMS_INT_SETTING (setting_line_numbers, "line-numbers");
GST_AMS_INT_SETTING (setting_part_number, "part-number");
GST_AMS_INT_SETTING (setting_readout_power_saving, "readout-power-saving");
GST_AMS_INT_SETTING (setting_revision, "revision");
GST_AMS_INT_SETTING (setting_row_length, "row-length");
GST_AMS_INT_SETTING (setting_row_noise_correction, "row-noise-correction");
GST_AMS_STRING_SETTING (setting_serial_number, "serial-number");
GST_AMS_INT_SETTING (setting_sleep_mode, "sleep-mode");
GST_AMS_INT_SETTING (setting_statistics, "statistics");
GST_AMS_INT_SETTING (setting_statistics_ratio, "statistics-ratio");
GST_AMS_DOUBLE_SETTING (setting_strobe_delay, "strobe-delay");
GST_AMS_DOUBLE_SETTING (setting_strobe_duration, "strobe-duration");
GST_AMS_INT_SETTING (setting_strobe_polarity, "strobe-polarity");
GST_AMS_DOUBLE_SETTING (setting_temperature, "temperature");
GST_AMS_DOUBLE_SETTING (setting_trigger_delay, "trigger-delay");
GST_AMS_INT_SETTING (setting_variant, "variant");
GST_AMS_INT_SETTING (setting_virtual_channel, "virtual-channel");
GST_AMS_STRING_SETTING (setting_windows, "windows");
