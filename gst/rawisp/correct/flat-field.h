/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Flat-field correction: the offset and the gain of each pixel, from a dark and
 * a flat calibration. */

#pragma once

#include "calibration.h"
#include <gst/rawsensor/kernels/kernels.h>

G_BEGIN_DECLS

typedef struct _GstRawCorrector GstRawCorrector;

/* Takes both calibrations, even on an error. Either or both may be NULL. */
GstRawCorrector *gst_raw_corrector_new (GstRawCalibration *dark,
    GstRawCalibration *flat, GError **error);

/* The same from files. A path may be NULL or empty. */
GstRawCorrector *gst_raw_corrector_load (const gchar *dark_path,
    const gchar *flat_path, GError **error);

void gst_raw_corrector_free (GstRawCorrector *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawCorrector, gst_raw_corrector_free)

/* Corrects a mapped, unpacked frame, in place or not, and updates the levels in
 * out->sensor. Fails if the calibrations have another size or mosaic. */
gboolean gst_raw_corrector_apply (GstRawCorrector *self,
    const GstRawKernels *kernels, const GstRawFrame *in, GstRawFrame *out,
    gboolean row_noise, GError **error);

/* The next reason why the calibrations do not suit `frame`, or NULL. Each kind
 * of reason comes once. */
GError *gst_raw_corrector_pop_warning (GstRawCorrector *self,
    const GstRawFrame *frame);

G_END_DECLS
