/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The one list of sensors. Each is gst_ams_NAME, in NAME/descriptor.c. */

#include "config.h"

#include "connect/descriptor.h"

/* clang-format off */
#define FOR_EACH_SENSOR(DO) \
  DO (mira030) \
  DO (mira130) \
  DO (mira220) \
  DO (naneyec)
/* clang-format on */

#define DECLARE(name) extern const GstAmsDescriptor gst_ams_##name;
#define LIST(name) &gst_ams_##name,

FOR_EACH_SENSOR (DECLARE)

const GstAmsDescriptor *const gst_ams_descriptors[] = { FOR_EACH_SENSOR (LIST)
      NULL };
