/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What sources and depayloaders do with damaged frames: the `capture-error`
 * policy and the counters behind `stats`. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef enum {
  GST_RAW_CAPTURE_ERROR_KEEP,
  GST_RAW_CAPTURE_ERROR_SKIP,
  GST_RAW_CAPTURE_ERROR_ABORT,
} GstRawCaptureError;

#define GST_TYPE_RAW_CAPTURE_ERROR (gst_raw_capture_error_get_type ())
GType gst_raw_capture_error_get_type (void);

/* Ready for use when zeroed. The element guards it with its object lock. */
typedef struct {
  GstRawCaptureError policy;
  guint64 frames; /* all that arrived, the damaged ones too */
  guint64 frames_damaged;
  guint64 frames_skipped;
  guint64 frames_lost; /* gaps in the sequence */
  guint64 rows_missing;
  guint64 words_bad;

  /*< private >*/
  gboolean has_sequence;
  guint64 sequence;
  gboolean discont;
} GstRawDamage;

GParamSpec *gst_raw_damage_param_spec_capture_error (void);
GParamSpec *gst_raw_damage_param_spec_stats (void);

/* Zeroes the counters. The policy stays. */
void gst_raw_damage_reset (GstRawDamage *damage);

/* Counts a writable frame by its sensor meta and its CORRUPTED flag, and
 * returns what to do with it: KEEP for a sound frame, else the policy. With
 * ABORT it sets `error`. A frame that follows a skipped or lost one gets the
 * DISCONT flag. */
GstRawCaptureError gst_raw_damage_apply (GstRawDamage *damage, GstBuffer *frame,
    GError **error);

/* The value of `stats`, to which an element may add its own fields. */
GstStructure *gst_raw_damage_get_stats (const GstRawDamage *damage);

G_END_DECLS
