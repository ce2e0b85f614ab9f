/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a sensor and its capture path can do, and what they are asked to do. */

#pragma once

#include <gst/rawsensor/gstrawinfo.h>

G_BEGIN_DECLS

#define GST_AMS_MAX_SIZES 16

typedef struct {
  guint width;
  guint height;
} GstAmsSize;

typedef struct {
  gint n;
  gint d;
} GstAmsRate;

typedef struct {
  guint depths[4]; /* the preferred first; 0 ends the list */
  GstAmsSize sizes[GST_AMS_MAX_SIZES]; /* named sizes, the default first */
  guint n_sizes;

  /* Any other size: the multiples of `step` from `min` to `max`. With a step
   * of 0 there are only the named sizes. */
  GstAmsSize min;
  GstAmsSize max;
  GstAmsSize step;
} GstAmsLimits;

typedef enum {
  GST_AMS_WIRE_NONE, /* whole frames */
  GST_AMS_WIRE_SEIM,
  GST_AMS_WIRE_NANEYE_LVDS,
  GST_AMS_WIRE_MIRA_LVDS,
  GST_AMS_WIRE_CSI2,
} GstAmsWire;

typedef struct {
  /* The source sets the depth and size, and after plan() the frame rate. The
   * sensor's plan() sets the mosaic; the capture's plan() the packing, and at
   * the latest its configure() the shift and stride. */
  GstRawInfo info;

  /* From the sensor's plan(). All are 0/1 when triggers set the rate. */
  GstAmsRate min_rate;
  GstAmsRate max_rate;
  GstAmsRate default_rate;
  gboolean mosaic_is_a_guess; /* a kernel driver's word, which may be wrong */
  gboolean lvds; /* the sensor sends LVDS, not CSI-2 or SEIM */
  gboolean lsb_first;
  guint lanes;
  guint virtual_channel;
  guint n_frames; /* the stream ends after so many; 0 for never */
  gdouble readout_us; /* from the first row to the last; 0 if not known */

  /* From the capture's plan(). */
  GstAmsWire wire;
  gboolean unframed; /* buffers of wire bytes split anywhere */
  gboolean junk_bits; /* 16-bit words whose other bits are not zero */
} GstAmsMode;

/* The frame time, or none where triggers set the rate. */
static inline GstClockTime
gst_ams_mode_get_period (const GstAmsMode *mode)
{
  const GstRawInfo *info = &mode->info;

  return info->fps_n > 0
      ? gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n)
      : GST_CLOCK_TIME_NONE;
}

/* A Mira that something else has set up: only its bytes tell the size. */
static inline gboolean
gst_ams_mode_is_uncontrolled (const GstAmsMode *mode)
{
  return mode->unframed && mode->lanes == 0 &&
      (mode->wire == GST_AMS_WIRE_CSI2 || mode->wire == GST_AMS_WIRE_MIRA_LVDS);
}

typedef struct {
  gdouble time_us;
  gdouble analogue_gain;
  gdouble digital_gain;
} GstAmsExposure;

G_END_DECLS
