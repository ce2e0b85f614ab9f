/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the parts of the Mira220's driver share. Functions that take no GError
 * leave the bus for their caller to finish. */

#pragma once

#include "otp.h"
#include "registers.h"
#include "timing.h"

G_BEGIN_DECLS

#define MIRA220_N_CONTEXTS 2
#define MIRA220_MAX_WINDOWS 3
#define MIRA220_MIN_WIDTH 16
#define MIRA220_WIDTH_STEP 4
#define MIRA220_N_BASELINE_REGISTERS 26

/* The part of the array that one context reads. */
typedef struct {
  guint x;
  guint width;
  struct {
    guint y;
    guint height; /* 0 if not used */
  } windows[MIRA220_MAX_WINDOWS];
  gboolean hflip;
  gboolean vflip;
} Mira220Region;

/* The chip as the upload left it, which "auto" settings go back to. */
typedef struct {
  guint8 registers[MIRA220_N_BASELINE_REGISTERS];
  Mira220Link link;
  Mira220Timing timing;
  guint width;
  guint depth;
  gboolean has_row_length; /* the vendor chose it, not the driver */
  gboolean strobe_is_active_high;
} Mira220Baseline;

typedef struct {
  GstAmsSensor sensor;
  GstAmsBus *bus;
  GstAmsSettings *settings;
  Mira220Otp otp;
  Mira220Baseline baseline;

  /* What the registers hold. */
  guint data_rate_mbps;
  Mira220Timing timing;
  guint depth;
  Mira220TriggerMode trigger_mode;
  gdouble trigger_delay_us;
  guint context;
  guint exposure_rows[MIRA220_N_CONTEXTS];
  guint gain; /* 0 until it is written */
  gint black_level; /* 12-bit counts; -1 if not known */
  gint white_level; /* likewise */
  gboolean strobe;
  Mira220Region regions[MIRA220_N_CONTEXTS];
  gboolean regions_are_known;
  GstAmsWire wire;

  gboolean started;
  gboolean asleep;
  Mira220SleepMode sleep_mode;
  gint64 next_trigger_us; /* the earliest monotonic time for one */

  struct {
    gboolean known;
    gdouble celsius;
    gint64 read_at_us;
    gint64 due_us; /* the monotonic time of the next reading */
    guint frames_to_skip;
  } temperature;
} Mira220;

static inline gint
mira220_setting (Mira220 *self, const GstAmsIntSetting *key)
{
  return gst_ams_settings_get_int (self->settings, key);
}

/* power.c */

/* Identifies the chip and brings it to its baseline, stopped. */
gboolean mira220_power_up (Mira220 *self, GError **error);

/* The imager must be stopped. Waking a chip that is awake does nothing. */
void mira220_sleep (Mira220 *self, Mira220SleepMode mode);
gboolean mira220_wake (Mira220 *self, GError **error);

/* baseline.c */

/* Writes what applies where no upload says otherwise. */
void mira220_write_defaults (GstAmsBus *bus);
void mira220_baseline_read (Mira220Baseline *baseline, GstAmsBus *bus);
guint8 mira220_baseline_get (const Mira220Baseline *baseline, guint16 address);
guint mira220_baseline_get16 (const Mira220Baseline *baseline, guint16 address);

/* Does nothing for a register that is not part of the baseline. */
void mira220_baseline_set (Mira220Baseline *baseline, guint16 address,
    guint8 value);

/* window.c */

/* The frame height that the `windows` setting makes, or 0. */
guint mira220_get_windows_height (Mira220 *self);

/* Places both contexts for the size in `info`, and sets its mosaic. */
gboolean mira220_plan_regions (Mira220 *self, GstRawInfo *info,
    Mira220Region regions[MIRA220_N_CONTEXTS], GError **error);
void mira220_write_regions (Mira220 *self,
    const Mira220Region regions[MIRA220_N_CONTEXTS]);

/* Adds the window and flips of the context in use. */
void mira220_get_geometry (Mira220 *self, GstRawSensorValues *values);
gboolean mira220_is_geometry_register (guint16 address);

/* features.c */

/* The bits of the register field behind a setting. */
guint mira220_get_field (Mira220 *self, const GstAmsIntSetting *key);

/* Writes the fields behind a setting, or with NULL behind all of them. */
void mira220_write_fields (Mira220 *self, const gchar *name);

gboolean mira220_check_black_level (Mira220 *self, guint depth, GError **error);
void mira220_write_black_level (Mira220 *self);
void mira220_read_levels (Mira220 *self);
gboolean mira220_check_statistics (Mira220 *self, GstAmsWire wire,
    GError **error);
void mira220_write_statistics (Mira220 *self);

/* Writes a setting in µs as rows, or for 0 the baseline. Returns the µs. */
gdouble mira220_write_time (Mira220 *self, const GstAmsDoubleSetting *key,
    guint16 address);

/* strobe.c */

/* Turns the lamp off, at the level that its polarity needs. */
void mira220_rest_strobe (Mira220 *self);

/* What a write must be instead, so that it leaves the lamp off. */
guint8 mira220_keep_strobe_resting (Mira220 *self, guint16 address,
    guint8 value);

void mira220_write_strobe_shape (Mira220 *self);
void mira220_write_strobe_enable (Mira220 *self);

/* mode.c and exposure.c: as in GstAmsSensorOps. */

void mira220_get_limits (GstAmsSensor *sensor, GstAmsLimits *limits);
gboolean mira220_plan (GstAmsSensor *sensor, GstAmsMode *mode, GError **error);
gboolean mira220_configure (GstAmsSensor *sensor, const GstAmsMode *mode,
    GError **error);

void mira220_round_exposure (GstAmsSensor *sensor, GstAmsExposure *exposure);
gboolean mira220_write_exposure (GstAmsSensor *sensor,
    const GstAmsExposure *exposure, GError **error);
void mira220_get_values (GstAmsSensor *sensor, GstRawSensorValues *values);
gboolean mira220_can_cycle (GstAmsSensor *sensor, const gchar *name,
    GError **error);
void mira220_get_timing (GstAmsSensor *sensor, GstAmsFrameTiming *timing);
void mira220_measure (GstAmsSensor *sensor, GstRawSensorValues *values);

void mira220_write_context (Mira220 *self);
void mira220_write_exposure_b (Mira220 *self);

/* Keeps the metas true after a write that the driver did not make. */
void mira220_follow_write (Mira220 *self, guint16 address);

G_END_DECLS
