/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the factory stores in a Mira220's one-time programmable memory
 * (datasheet 8.5.5), and the thermometer that it calibrates (8.5.4). */

#pragma once

#include "driver.h"

G_BEGIN_DECLS

#define MIRA220_N_TRIM_WORDS 14

typedef struct {
  gboolean programmed; /* if not, the rest is zero or neutral */
  guint8 trims[MIRA220_N_TRIM_WORDS];
  gchar serial_number[24];
  guint revision;
  guint part_number;
  Mira220Variant variant;
  guint dark_level; /* 12-bit counts; 0 if not known */
  gdouble temperature_factor;
} Mira220Otp;

void mira220_otp_read (Mira220Otp *otp, GstAmsBus *bus);

/* 1 or 2, as the scripts of the vendor's Jetson kit tell them apart. */
guint mira220_otp_get_kit_revision (const Mira220Otp *otp);

/* Copies the supplies' calibration, and that of a gain of 1, to the registers.
 */
void mira220_otp_restore (const Mira220Otp *otp, GstAmsBus *bus);

/* Copies the calibration of a gain of 1, 2 or 4. */
void mira220_otp_restore_gain (const Mira220Otp *otp, GstAmsBus *bus,
    guint gain);

/* Fails for a write that would burn the memory. */
gboolean mira220_otp_check_write (guint16 address, guint8 value,
    GError **error);

/* In °C. The thermometer shares the pixels' converter, and so their `gain`.
 * FALSE before the first readout, or when the converter is saturated. */
gboolean mira220_read_temperature (const Mira220Otp *otp, GstAmsBus *bus,
    guint gain, gdouble *temperature);

G_END_DECLS
