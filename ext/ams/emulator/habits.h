/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ways in which an emulated sensor can differ from what its driver assumes, so
 * that a check of real sensors can be shown to fail. They change the frames
 * that any model describes, and leave its registers alone. */

#pragma once

#include "emulator/mira-model.h"

G_BEGIN_DECLS

#define GST_AMS_HABITS_MAX_LATE_FRAMES 8

typedef enum {
  GST_AMS_BIT_ORDER_NORMAL,
  GST_AMS_BIT_ORDER_REVERSED,
  GST_AMS_BIT_ORDER_LOW_BITS_SWAPPED,
} GstAmsBitOrder;

typedef struct {
  guint exposure_late_frames;
  guint gain_late_frames;
  gdouble clock_factor;
  gdouble exposure_exponent;
  gdouble gain_exponent;
  gdouble black_error; /* of full scale */
  gdouble clip; /* of the white level */
  gint window_shift_pixels;
  gboolean ignores_flips;
  gboolean ignores_triggers;
  GstAmsBitOrder bit_order;

  GstAmsShot shots[GST_AMS_HABITS_MAX_LATE_FRAMES + 1]; /* the newest first */
  guint n_shots;
} GstAmsHabits;

void gst_ams_habits_init (GstAmsHabits *habits, GstAmsOptions *options);

/* For a sensor that has only the habits of exposure, gain and levels. */
void gst_ams_habits_init_for_shots (GstAmsHabits *habits,
    GstAmsOptions *options);
void gst_ams_habits_change_shot (GstAmsHabits *habits, GstAmsShot *shot);

/* Takes every frame of the model, in order. */
void gst_ams_habits_change_frame (GstAmsHabits *habits,
    const GstAmsPixelArray *array, GstAmsMiraFrame *frame);

void gst_ams_habits_change_counts (const GstAmsHabits *habits, guint depth,
    guint16 *counts, gsize n_counts);

G_END_DECLS
