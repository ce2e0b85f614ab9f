/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A NanEyeC, clock by clock, after its datasheet (6.3 to 7.1) and with the
 * habits that real chips show. It shares nothing with the driver. */

#pragma once

#include "core/options.h"

G_BEGIN_DECLS

typedef struct _GstAmsNaneyecModel GstAmsNaneyecModel;

/* It starts with power. */
GstAmsNaneyecModel *gst_ams_naneyec_model_new (GstAmsOptions *options,
    GError **error);
void gst_ams_naneyec_model_free (GstAmsNaneyecModel *model);

void gst_ams_naneyec_model_set_power (GstAmsNaneyecModel *model, gboolean on);

/* A burst of clocks after a pause. The host drives `sent`, or nothing if that
 * is NULL; `received`, which may be NULL, gets the line. Fails once unplugged.
 */
gboolean gst_ams_naneyec_model_clock (GstAmsNaneyecModel *model, guint clock_hz,
    const guint8 *sent, guint8 *received, gsize size, GError **error);

/* In LVDS mode the chip times itself. Runs it to its next interface window,
 * and returns the size of the half-bits, up to `capacity` bytes. */
gsize gst_ams_naneyec_model_run (GstAmsNaneyecModel *model, guint8 *half_bits,
    gsize capacity, GError **error);

gboolean gst_ams_naneyec_model_is_paced (const GstAmsNaneyecModel *model);

guint64 gst_ams_naneyec_model_count_frames (const GstAmsNaneyecModel *model);

/* Clocks on which both ends drove the line, other than just after a wake-up. */
guint64 gst_ams_naneyec_model_count_clashes (const GstAmsNaneyecModel *model);

G_END_DECLS
