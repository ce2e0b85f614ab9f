/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The light, lens and pixels of an emulated sensor: scene in, counts out. */

#pragma once

#include "core/options.h"

G_BEGIN_DECLS

typedef struct {
  guint width;
  guint height;
  const gchar *filter; /* NULL for mono, else 4 or 16 of R, G, B, I by rows */
  gdouble full_well; /* electrons that reach full scale at a gain of 1 */
  gdouble read_noise; /* electrons */
} GstAmsPixelArray;

/* At light=1 and a gain of 1, white reaches full scale in this many seconds. */
#define GST_AMS_SATURATION_TIME 0.01

/* How one frame is exposed and converted:
 *   count = black + (2^depth - 1) * gain * light, up to `white`. */
typedef struct {
  gdouble exposure; /* seconds */
  gdouble lamp_time_s; /* of the exposure, with the strobe's lamp lit */
  gdouble gain;
  guint depth;
  gdouble black; /* counts */
  guint white; /* counts; 0 for full scale */

  /* In-pixel HDR: above `knee` of full scale the response falls to `knee_slope`
   * of what it was. A knee of 0 is linear. */
  gdouble knee;
  gdouble knee_slope;
} GstAmsShot;

typedef struct _GstAmsOptics GstAmsOptics;

/* Asks for the options that describe the scene, light, noise and defects. */
GstAmsOptics *gst_ams_optics_new (const GstAmsPixelArray *array,
    GstAmsOptions *options, GError **error);
void gst_ams_optics_free (GstAmsOptics *optics);

/* `time` is the end of the exposure, in seconds. */
void gst_ams_optics_begin_frame (GstAmsOptics *optics, const GstAmsShot *shot,
    guint64 number, gdouble time);

/* Draws `width` pixels of row `y` from column `x`. */
void gst_ams_optics_draw_row (GstAmsOptics *optics, gint x, gint y, guint width,
    guint16 *counts);

/* Whether the counts come from replay=FILE, and so must be left as they are. */
gboolean gst_ams_optics_is_replay (const GstAmsOptics *optics);

G_END_DECLS
