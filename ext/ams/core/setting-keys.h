/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The settings that the base class, the transports or several sensors read. */

#pragma once

#include "settings.h"

GST_AMS_INT_SETTING (setting_ae_enable, "ae-enable");
GST_AMS_INT_SETTING (setting_ae_flicker, "ae-flicker");
GST_AMS_DOUBLE_SETTING (setting_ae_max_exposure_time, "ae-max-exposure-time");
GST_AMS_DOUBLE_SETTING (setting_ae_max_gain, "ae-max-gain");
GST_AMS_DOUBLE_SETTING (setting_ae_min_exposure_time, "ae-min-exposure-time");
GST_AMS_INT_SETTING (setting_ae_region_height, "ae-region-height");
GST_AMS_INT_SETTING (setting_ae_region_width, "ae-region-width");
GST_AMS_INT_SETTING (setting_ae_region_x, "ae-region-x");
GST_AMS_INT_SETTING (setting_ae_region_y, "ae-region-y");
GST_AMS_DOUBLE_SETTING (setting_ae_target, "ae-target");
GST_AMS_DOUBLE_SETTING (setting_analogue_gain, "analogue-gain");
GST_AMS_INT_SETTING (setting_bit_depth, "bit-depth");
GST_AMS_INT_SETTING (setting_black_level, "black-level");
GST_AMS_INT_SETTING (setting_capture_error, "capture-error");
GST_AMS_INT_SETTING (setting_color_filter, "color-filter");
GST_AMS_INT_SETTING (setting_control, "control");
GST_AMS_STRING_SETTING (setting_cycle, "cycle");
GST_AMS_STRING_SETTING (setting_device, "device");
GST_AMS_DOUBLE_SETTING (setting_digital_gain, "digital-gain");
GST_AMS_INT_SETTING (setting_drive_strength, "drive-strength");
GST_AMS_DOUBLE_SETTING (setting_exposure_time, "exposure-time");
GST_AMS_INT_SETTING (setting_hflip, "hflip");
GST_AMS_INT_SETTING (setting_i2c_address, "i2c-address");
GST_AMS_STRING_SETTING (setting_i2c_device, "i2c-device");
GST_AMS_INT_SETTING (setting_i2c_force, "i2c-force");
GST_AMS_STRING_SETTING (setting_init_file, "init-file");
GST_AMS_INT_SETTING (setting_interface, "interface");
GST_AMS_INT_SETTING (setting_lanes, "lanes");
GST_AMS_INT_SETTING (setting_offset_x, "offset-x");
GST_AMS_INT_SETTING (setting_offset_y, "offset-y");
GST_AMS_INT_SETTING (setting_packing, "packing");
GST_AMS_STRING_SETTING (setting_power_gpio, "power-gpio");
GST_AMS_INT_SETTING (setting_reconnect, "reconnect");
GST_AMS_STRING_SETTING (setting_register_log, "register-log");
GST_AMS_STRING_SETTING (setting_rgbir_pattern, "rgbir-pattern");
GST_AMS_INT_SETTING (setting_shift, "shift");
GST_AMS_DOUBLE_SETTING (setting_short_exposure_time, "short-exposure-time");
GST_AMS_INT_SETTING (setting_sleep, "sleep");
GST_AMS_INT_SETTING (setting_stride, "stride");
GST_AMS_INT_SETTING (setting_strobe, "strobe");
GST_AMS_INT_SETTING (setting_test_pattern, "test-pattern");
GST_AMS_INT_SETTING (setting_timeout, "timeout");
GST_AMS_STRING_SETTING (setting_trigger_gpio, "trigger-gpio");
GST_AMS_INT_SETTING (setting_trigger_mode, "trigger-mode");
GST_AMS_INT_SETTING (setting_vflip, "vflip");
