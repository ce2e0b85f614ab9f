/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The settings that only the Mira030 and the Mira130 have. */

#pragma once

#include "core/setting-keys.h"

GST_AMS_INT_SETTING (setting_black_level_mode, "black-level-mode");
GST_AMS_INT_SETTING (setting_line_clock, "line-clock");
GST_AMS_INT_SETTING (setting_line_length, "line-length");
