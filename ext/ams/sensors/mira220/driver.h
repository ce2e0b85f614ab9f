/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's driver, and the values of the properties that it reads. */

#pragma once

#include "driver/sensor.h"
#include "transports/bus.h"

G_BEGIN_DECLS

#define MIRA220_WIDTH 1600
#define MIRA220_HEIGHT 1400

/* A setting with this value leaves its registers as the upload set them. Enums
 * that are not listed here take the values of their register fields. */
#define MIRA220_AUTO (-1)

typedef enum {
  MIRA220_TRIGGER_OFF,
  MIRA220_TRIGGER_SOFTWARE,
  MIRA220_TRIGGER_EXTERNAL,
  MIRA220_TRIGGER_EXTERNAL_WIDTH,
  MIRA220_TRIGGER_EXTERNAL_TWO_PIN,
} Mira220TriggerMode;

typedef enum {
  MIRA220_SLEEP_DEEP,
  MIRA220_SLEEP_IDLE,
  MIRA220_SLEEP_ULPS,
} Mira220SleepMode;

typedef enum {
  MIRA220_STATISTICS_OFF,
  MIRA220_STATISTICS_ON,
  MIRA220_STATISTICS_ONLY,
} Mira220Statistics;

typedef enum {
  MIRA220_VARIANT_UNKNOWN,
  MIRA220_VARIANT_MONO,
  MIRA220_VARIANT_RGB,
  MIRA220_VARIANT_RGBIR,
} Mira220Variant;

GstAmsSensor *gst_ams_mira220_open (GstAmsHost *host, GstAmsBus *bus,
    GError **error);

G_END_DECLS
