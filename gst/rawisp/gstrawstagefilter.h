/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Base class of the elements that run stages on raw frames. It negotiates,
 * finds each frame's real stride and depth, chooses where the output goes,
 * syncs controlled properties, and carries the metas over. */

#pragma once

#include "gstrawstage.h"

#include <gst/base/gstbasetransform.h>

G_BEGIN_DECLS

#define GST_TYPE_RAW_STAGE_FILTER (gst_raw_stage_filter_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstRawStageFilter, gst_raw_stage_filter, GST,
    RAW_STAGE_FILTER, GstBaseTransform)

#define GST_RAW_MAX_STAGES 6

/* How an element works at one moment. */
typedef struct {
  GstRawStage *stages[GST_RAW_MAX_STAGES + 1]; /* in order, up to a NULL */
  guint switched_off; /* a bit for each */
  guint n_threads;
  gboolean never_in_place;
} GstRawStageSetup;

struct _GstRawStageFilterClass {
  GstBaseTransformClass parent_class;

  GstDebugCategory *category; /* the element's, in which this class logs */
  GType stage_type; /* of an element with one stage */

  /* For an element with several, which owns them. */
  void (*get_setup) (GstRawStageFilter *filter, GstRawStageSetup *setup);
};

/* The type of an element that adds no data to this class. */
GType gst_raw_stage_filter_subclass (const gchar *name,
    GClassInitFunc class_init);

/* Makes it an element of one stage, whose properties become its own. */
void gst_raw_stage_filter_class_set_stage (GstRawStageFilterClass *klass,
    GType stage_type);

G_END_DECLS
