/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Flat-field correction: the offset and the gain of each pixel, from a dark and
 * a flat calibration. */

#pragma once

#include "bands/chain.h"
#include "calibration.h"

G_BEGIN_DECLS

typedef struct _GstRawFlatField GstRawFlatField;

/* Takes both calibrations, even on an error. Either or both may be NULL. */
GstRawFlatField *gst_raw_flat_field_new (GstRawCalibration *dark,
    GstRawCalibration *flat, GError **error);

/* The same from files. A path may be NULL or empty. */
GstRawFlatField *gst_raw_flat_field_load (const gchar *dark_path,
    const gchar *flat_path, GError **error);

void gst_raw_flat_field_free (GstRawFlatField *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawFlatField, gst_raw_flat_field_free)

/* Fails unless the calibrations cover the frame, with the same colours. */
gboolean gst_raw_flat_field_place (GstRawFlatField *self,
    const GstRawFrame *frame, GError **error);

/* Does the same, adds the step for an unpacked frame, and updates the levels in
 * frame->sensor. */
gboolean gst_raw_flat_field_plan (GstRawFlatField *self, GstRawFrame *frame,
    gboolean row_noise, GstRawChain *chain, GError **error);

/* The next reason why the calibrations do not suit `frame`, or NULL. Each kind
 * of reason comes once. */
GError *gst_raw_flat_field_pop_warning (GstRawFlatField *self,
    const GstRawFrame *frame);

G_END_DECLS
