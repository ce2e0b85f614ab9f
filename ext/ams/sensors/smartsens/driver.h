/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver that the Mira030 and the Mira130 share. They are SmartSens'
 * SC031GS and SC132GS, with one register layout. A GstAmsSmartsensChip holds
 * what differs. */

#pragma once

#include "driver/sensor.h"
#include "gain.h"
#include "registers.h"
#include "timing.h"

G_BEGIN_DECLS

#define GST_AMS_MIRA030_ID 0x0031
#define GST_AMS_MIRA130_ID 0x0132

typedef struct _GstAmsSmartsens GstAmsSmartsens;

/* The values of the black-level-mode property. */
typedef enum {
  GST_AMS_BLC_KEEP,
  GST_AMS_BLC_OFF,
  GST_AMS_BLC_MANUAL,
  GST_AMS_BLC_AUTO,
} GstAmsBlcMode;

/* What a mode and the settings come to. */
typedef struct {
  GstAmsSize size;
  guint depth;
  guint lanes;
  guint binning; /* 1 or 2 */
  gboolean hflip;
  gboolean vflip;
  gboolean triggered;

  gboolean window_as_uploaded;
  guint x; /* the window's registers */
  guint y;

  GstAmsLineTiming line;
  guint min_frame_length_lines;
  guint frame_length_lines;
  gboolean link_follows_depth; /* the driver can set the link's PLL for it */
} GstAmsSmartsensPlan;

/* From the outer corner of the border. */
typedef struct {
  gint x;
  gint y;
  gint width;
  gint height;
} GstAmsSmartsensArea;

/* A line clock that is known for the first two bytes of the system PLL, from a
 * 24 MHz input. The PLL's formula is not published. */
typedef struct {
  guint16 pll;
  guint clock_hz;
} GstAmsKnownClock;

typedef struct {
  const gchar *title;
  guint id;
  GstAmsSize array;
  GstAmsSize border; /* pixels that are read out before the array's first */
  guint max_lanes;
  guint max_fps;
  guint min_frame_length_lines;
  guint exposure_bits;
  guint exposure_margin_lines; /* lines of a frame that cannot be exposed */
  const GstAmsGainTable *analogue_gains;
  const GstAmsGainTable *digital_gains;
  const GstAmsKnownClock *clocks; /* the usual first; 0 Hz ends the list */
  GstAmsRegisterLayout layout;
  const gchar *upload_url;
  const GstAmsForeignRegisters *foreign;

  /* Runs before the window and the timing are planned. Touches no hardware. */
  gboolean (*plan) (GstAmsSmartsens *self, GstAmsSmartsensPlan *plan,
      GstAmsMode *mode, GError **error);

  /* Runs after the common registers are written for `self->plan`. */
  void (*configure) (GstAmsSmartsens *self);

  /* Adds to the exposure's group what must change with it. */
  void (*follow_exposure) (GstAmsSmartsens *self, guint ticks,
      gdouble analogue_gain);

  /* Optional: the factor that the settings ask for, or the upload's. */
  guint (*get_binning) (GstAmsSmartsens *self, gboolean initial);

  /* Optional: the short exposure, or 0 outside HDR. */
  guint (*get_short_ticks) (GstAmsSmartsens *self);

  /* Optional: narrows `area`, which is the array with its border, to the pixels
   * that are read out. */
  void (*get_read_area) (GstAmsSmartsens *self, GstAmsSmartsensArea *area);
} GstAmsSmartsensChip;

struct _GstAmsSmartsens {
  GstAmsSensor sensor;
  const GstAmsSmartsensChip *chip;
  GstAmsSettings *settings;
  GstAmsBus *bus;
  GstAmsRegisters *registers;
  GstAmsSmartsensPlan plan; /* as configured; before that, the upload's */
  gdouble upload_clock_hz; /* 0 if the PLL is not a known one */
  gboolean warned_of_clock;
  gboolean started;
};

extern const GstAmsSmartsensChip gst_ams_mira030_chip;
extern const GstAmsSmartsensChip gst_ams_mira130_chip;

GstAmsSensor *gst_ams_mira030_open (GstAmsHost *host, GstAmsBus *bus,
    GError **error);
GstAmsSensor *gst_ams_mira130_open (GstAmsHost *host, GstAmsBus *bus,
    GError **error);

/* The rest is for the driver's own files. */

GstAmsSensor *gst_ams_smartsens_open (const GstAmsSmartsensChip *chip,
    GstAmsHost *host, GstAmsBus *bus, GError **error);

/* A setting that is on or off. Where the user has not set it, it is on if the
 * upload left `on_bits` under `mask` at `address`. */
gboolean gst_ams_smartsens_get_switch (GstAmsSmartsens *self,
    const GstAmsIntSetting *key, guint16 address, guint8 mask, guint8 on_bits);

/* Writes an int setting, in units of `unit`, under `mask`, unless it is -1. */
void gst_ams_smartsens_write_setting (GstAmsSmartsens *self,
    const GstAmsIntSetting *key, guint unit, guint16 address, guint8 mask);

/* The plan that the chip's registers amount to when it is opened. */
gboolean gst_ams_smartsens_read_plan (GstAmsSmartsens *self, GError **error);

void gst_ams_smartsens_get_limits (GstAmsSensor *sensor, GstAmsLimits *limits);
gboolean gst_ams_smartsens_make_plan (GstAmsSmartsens *self, GstAmsMode *mode,
    GstAmsSmartsensPlan *plan, GError **error);

/* Adds the window and flips that the registers hold. */
void gst_ams_smartsens_get_geometry (GstAmsSmartsens *self,
    GstRawSensorValues *values);

/* exposure.c: as in GstAmsSensorOps. */

void gst_ams_smartsens_round_exposure (GstAmsSensor *sensor,
    GstAmsExposure *exposure);
gboolean gst_ams_smartsens_write_exposure (GstAmsSensor *sensor,
    const GstAmsExposure *exposure, GError **error);
void gst_ams_smartsens_get_values (GstAmsSensor *sensor,
    GstRawSensorValues *values);
gboolean gst_ams_smartsens_can_cycle (GstAmsSensor *sensor, const gchar *name,
    GError **error);
void gst_ams_smartsens_get_timing (GstAmsSensor *sensor,
    GstAmsFrameTiming *timing);

/* Sends the present exposure again, with what the settings add to it now. */
void gst_ams_smartsens_rewrite_exposure (GstAmsSmartsens *self);

/* Applies the strobe setting, from a frame's start if the chip is streaming. */
void gst_ams_smartsens_write_strobe (GstAmsSmartsens *self);

static inline gboolean
gst_ams_smartsens_corrects_black (GstAmsSmartsens *self)
{
  return gst_ams_registers_get (self->registers, SMARTSENS_BLC_ENABLE, 1) &
      SMARTSENS_BLC_ENABLE_BIT;
}

static inline guint8
gst_ams_smartsens_get_flip_bits (const GstAmsSmartsensPlan *plan)
{
  return (plan->hflip ? SMARTSENS_MIRROR_BITS : 0) |
      (plan->vflip ? SMARTSENS_FLIP_BITS : 0);
}

/* Sets a settings error, and returns FALSE. */
gboolean gst_ams_smartsens_refuse (GError **error, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

G_END_DECLS
