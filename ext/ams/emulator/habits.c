/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "habits.h"

#include <math.h>
#include <string.h>

/* The exposure that exposure-exponent leaves as it is. */
#define PIVOT_EXPOSURE_S 1e-3

void
gst_ams_habits_init_for_shots (GstAmsHabits *habits, GstAmsOptions *options)
{
  *habits = (GstAmsHabits){ .clock_factor = 1 };
  habits->exposure_late_frames = gst_ams_options_get_int (options,
      "late-exposure", 0, GST_AMS_HABITS_MAX_LATE_FRAMES, 0);
  habits->gain_late_frames = gst_ams_options_get_int (options, "late-gain", 0,
      GST_AMS_HABITS_MAX_LATE_FRAMES, 0);
  habits->exposure_exponent =
      gst_ams_options_get_double (options, "exposure-exponent", 0, 2, 1);
  habits->gain_exponent =
      gst_ams_options_get_double (options, "gain-exponent", 0, 2, 1);
  habits->black_error =
      gst_ams_options_get_double (options, "black-error", -1, 1, 0);
  habits->clip = gst_ams_options_get_double (options, "clip", 0.1, 1, 1);
}

void
gst_ams_habits_init (GstAmsHabits *habits, GstAmsOptions *options)
{
  gst_ams_habits_init_for_shots (habits, options);
  habits->clock_factor =
      gst_ams_options_get_double (options, "clock-factor", 0.1, 10, 1);
  habits->window_shift_pixels =
      gst_ams_options_get_int (options, "window-shift", -256, 256, 0);
  habits->ignores_flips =
      gst_ams_options_get_boolean (options, "ignore-flips", FALSE);
  habits->ignores_triggers =
      gst_ams_options_get_boolean (options, "ignore-triggers", FALSE);
  habits->bit_order = gst_ams_options_get_choice (options, "bit-order",
      "normal|reversed|low-bits-swapped");
}

static void
delay_settings (GstAmsHabits *habits, GstAmsShot *shot)
{
  const GstAmsShot *exposed;
  guint oldest = MIN (habits->n_shots, GST_AMS_HABITS_MAX_LATE_FRAMES);

  memmove (habits->shots + 1, habits->shots, oldest * sizeof (*shot));
  habits->shots[0] = *shot;
  habits->n_shots = oldest + 1;

  exposed = &habits->shots[MIN (habits->exposure_late_frames, oldest)];
  shot->exposure = exposed->exposure;
  shot->lamp_time_s = exposed->lamp_time_s;
  shot->gain = habits->shots[MIN (habits->gain_late_frames, oldest)].gain;
}

static void
change_levels (const GstAmsHabits *habits, GstAmsShot *shot)
{
  guint full_scale = (1u << shot->depth) - 1;
  gdouble stretch = 1 / habits->clock_factor;

  if (shot->exposure > 0)
    stretch *=
        pow (shot->exposure / PIVOT_EXPOSURE_S, habits->exposure_exponent - 1);
  shot->exposure *= stretch;
  shot->lamp_time_s *= stretch;
  shot->gain = pow (shot->gain, habits->gain_exponent);
  shot->black += habits->black_error * full_scale;
  shot->white =
      (guint) (habits->clip * (shot->white ? shot->white : full_scale));
}

void
gst_ams_habits_change_shot (GstAmsHabits *habits, GstAmsShot *shot)
{
  delay_settings (habits, shot);
  change_levels (habits, shot);
}

void
gst_ams_habits_change_frame (GstAmsHabits *habits,
    const GstAmsPixelArray *array, GstAmsMiraFrame *frame)
{
  gst_ams_habits_change_shot (habits, &frame->shot);
  frame->period_s /= habits->clock_factor;
  if (habits->ignores_flips)
    frame->hflip = frame->vflip = FALSE;

  /* A shift shows only against the whole array, which therefore stays. */
  if (frame->width < array->width)
    frame->x += habits->window_shift_pixels;
  for (guint i = 0; i < GST_AMS_MIRA_MAX_WINDOWS; i++) {
    if (frame->windows[i].height < array->height)
      frame->windows[i].y += habits->window_shift_pixels;
  }
}

static void
reverse_bits (guint depth, guint16 *counts, gsize n_counts)
{
  for (gsize i = 0; i < n_counts; i++) {
    guint reversed = 0;

    for (guint bit = 0; bit < depth; bit++)
      reversed = reversed << 1 | (counts[i] >> bit & 1);
    counts[i] = reversed;
  }
}

/* CSI-2 packs the low bits of several pixels into one byte. */
static void
swap_low_bits (guint depth, guint16 *counts, gsize n_counts)
{
  guint mask = (1u << (depth - 8)) - 1;
  gsize n_sharing = 8 / (depth - 8);

  for (gsize first = 0; first + n_sharing <= n_counts; first += n_sharing) {
    for (gsize a = first, b = first + n_sharing - 1; a < b; a++, b--) {
      guint difference = (counts[a] ^ counts[b]) & mask;

      counts[a] ^= difference;
      counts[b] ^= difference;
    }
  }
}

void
gst_ams_habits_change_counts (const GstAmsHabits *habits, guint depth,
    guint16 *counts, gsize n_counts)
{
  if (habits->bit_order == GST_AMS_BIT_ORDER_REVERSED)
    reverse_bits (depth, counts, n_counts);
  else if (habits->bit_order == GST_AMS_BIT_ORDER_LOW_BITS_SWAPPED && depth > 8)
    swap_low_bits (depth, counts, n_counts);
}
