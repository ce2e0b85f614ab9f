/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's registers and timing as pure arithmetic: its datasheet, 6.5 and
 * 7.1. A pixel period, PP, is one word of 12 clocks. */

#pragma once

#include "core/mode.h"

G_BEGIN_DECLS

#define GST_AMS_NANEYEC_SIZE 320
#define GST_AMS_NANEYEC_WORD_BITS 12
#define GST_AMS_NANEYEC_TRAINING_PP 8
#define GST_AMS_NANEYEC_ROW_PP 328
#define GST_AMS_NANEYEC_EOF_PP 8
#define GST_AMS_NANEYEC_INTERFACE_PP 648
#define GST_AMS_NANEYEC_MAX_ROWS_DELAY 31
#define GST_AMS_NANEYEC_WRITE_BYTES 3

/* A field, as its register << 16 | its mask. */
typedef enum {
  GST_AMS_NANEYEC_ROWS_IN_RESET = 0x0FF00,
  GST_AMS_NANEYEC_VRST_PIX = 0x000C0,
  GST_AMS_NANEYEC_RAMP_GAIN = 0x00030,
  GST_AMS_NANEYEC_OFFSET_RAMP = 0x0000C,
  GST_AMS_NANEYEC_OUTPUT_CURR = 0x00003,
  GST_AMS_NANEYEC_ROWS_DELAY = 0x1F800,
  GST_AMS_NANEYEC_BIAS_CURR_INCREASE = 0x10400,
  GST_AMS_NANEYEC_CDS_GAIN = 0x10200,
  GST_AMS_NANEYEC_OUTPUT_MODE = 0x10100,
  GST_AMS_NANEYEC_MCLK_MODE = 0x100C0,
  GST_AMS_NANEYEC_VREF = 0x10030,
  GST_AMS_NANEYEC_CVC_CURR = 0x1000C,
  GST_AMS_NANEYEC_IDLE_MODE = 0x10002,
  GST_AMS_NANEYEC_HIGH_SPEED = 0x10001,
} GstAmsNaneyecField;

typedef struct {
  guint16 config[2];
  guint clock_hz; /* of the bits: SCLK in SEIM, the main clock in LVDS */
} GstAmsNaneyecState;

guint gst_ams_naneyec_get (const GstAmsNaneyecState *state,
    GstAmsNaneyecField field);
void gst_ams_naneyec_set (GstAmsNaneyecState *state, GstAmsNaneyecField field,
    guint value);

/* The update code, address, value and closing zero of one register. */
void gst_ams_naneyec_encode_write (guint address, guint16 value,
    guint8 bytes[GST_AMS_NANEYEC_WRITE_BYTES]);

guint gst_ams_naneyec_frame_pp (guint rows_delay);

/* Gain is the ramp's times the CDS stage's, whose lower step counts as 1. */
GstAmsExposure gst_ams_naneyec_get_exposure (const GstAmsNaneyecState *state);

/* Sets the nearest rows_in_reset and ramp_gain, and cds_gain if it is free. */
void gst_ams_naneyec_set_exposure (GstAmsNaneyecState *state,
    const GstAmsExposure *exposure, gboolean cds_is_free);

#define GST_AMS_NANEYEC_MAX_CLOCKS 6

/* What is already decided about the timing. */
typedef struct {
  guint clocks_hz[GST_AMS_NANEYEC_MAX_CLOCKS]; /* the preferred first */
  guint n_clocks;
  gboolean trimmable; /* a clock may move a little, to meet a rate exactly */
  guint main_clock_mhz; /* 12, 16, 25, 31, 49 or 63; 0 for the nearest */
  gint rows_delay; /* -1 for any */
} GstAmsNaneyecClocking;

/* Lists the chip's own main clocks, or the one that is fixed, as the clocks. */
void gst_ams_naneyec_use_main_clocks (GstAmsNaneyecClocking *clocking);

/* Sets the mode's lowest, highest and default rate. */
void gst_ams_naneyec_get_rates (const GstAmsNaneyecClocking *clocking,
    GstAmsMode *mode);

/* Sets the clock, the main clock bits and rows_delay that come nearest `rate`.
 */
void gst_ams_naneyec_set_rate (GstAmsNaneyecState *state,
    const GstAmsNaneyecClocking *clocking, gdouble rate);

/* From the opening of an interface window to the first row. */
GstClockTime gst_ams_naneyec_get_lead_time (const GstAmsNaneyecState *state);

gdouble gst_ams_naneyec_get_rate (const GstAmsNaneyecState *state);
guint gst_ams_naneyec_get_main_clock_hz (const GstAmsNaneyecState *state);

G_END_DECLS
