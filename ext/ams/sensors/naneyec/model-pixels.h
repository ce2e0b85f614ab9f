/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pixels and the ADC of an emulated NanEyeC. */

#pragma once

#include "emulator/optics.h"

G_BEGIN_DECLS

#define GST_AMS_NANEYEC_MODEL_SIZE 320

GstAmsOptics *gst_ams_naneyec_optics_new (GstAmsOptions *options,
    GError **error);

/* The on-chip oscillator that the second register selects. */
gdouble gst_ams_naneyec_oscillator_hz (guint16 config_1);

/* How a frame is converted when it is read out at `clock_hz`. */
GstAmsShot gst_ams_naneyec_shot (const guint16 config[2], gdouble clock_hz,
    gdouble exposure);

/* A row, with the check pixels of the first and the last. */
void gst_ams_naneyec_draw_row (GstAmsOptics *optics, const GstAmsShot *shot,
    guint y, guint16 *counts);

G_END_DECLS
