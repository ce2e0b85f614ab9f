/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The register-level models of the Mira030 and the Mira130.
 *
 * The chips' values after a reset are not published, and do not stream. The
 * models' do, so that they need no upload. */

#pragma once

#include "emulator/mira-model.h"

G_BEGIN_DECLS

/* Both ask for the options chip-id, and line-clock, which in Hz overrides what
 * the PLL's registers say. */
GstAmsMiraModel *gst_ams_mira030_model_new (GstAmsOptions *options);
GstAmsMiraModel *gst_ams_mira130_model_new (GstAmsOptions *options);

/* The rest is for the models' own files. */

typedef struct {
  guint16 address; /* 0 ends a list */
  guint8 value;
} GstAmsModelWrite;

/* What the chip samples a frame ahead, as the exposure begins. */
typedef struct {
  gdouble lines;
  gdouble short_lines; /* 0 without HDR */
  gdouble gain;
  gdouble knee; /* of full scale */
  gboolean strobe;
} GstAmsModelExposure;

typedef struct {
  guint id;
  GstAmsPixelArray array;
  const GstAmsModelWrite *reset_values;
  guint16 group_register;
  guint8 group_close;
  guint8 group_launch;
  guint16 group_delay_register; /* 0 for none */
  guint idle_lines; /* of a frame, beyond the exposure */

  gdouble (*get_clock) (const guint8 *registers);
  GstAmsModelExposure (*get_exposure) (const guint8 *registers);

  /* Completes the frame, whose window is as the registers give it. */
  void (*describe) (const guint8 *registers, gdouble line_time,
      GstAmsMiraFrame *frame);
} GstAmsModelChip;

GstAmsMiraModel *gst_ams_smartsens_model_new (const GstAmsModelChip *chip,
    GstAmsOptions *options);

/* Moves the window from the flipped stream of pixels that the chip reads out,
 * `width` by `height` from `x`, `y` of the array, into the array. */
void gst_ams_smartsens_model_place_window (GstAmsMiraFrame *frame, gint x,
    gint y, gint width, gint height);

static inline guint
gst_ams_model_word (const guint8 *registers, guint16 address)
{
  return registers[address] << 8 | registers[address + 1];
}

/* Each bit of a coarse gain code switches in a stage that doubles. */
static inline gdouble
gst_ams_model_doublings (guint code)
{
  return 1 << __builtin_popcount (code);
}

G_END_DECLS
