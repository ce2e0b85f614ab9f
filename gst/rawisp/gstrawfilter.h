/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Base class of the elements that take raw frames. It finds each frame's real
 * stride and depth, works in place where it can and from a pool where it
 * cannot, syncs controlled properties, and carries the metas over. */

#pragma once

#include <gst/base/gstbasetransform.h>
#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

#define GST_TYPE_RAW_FILTER (gst_raw_filter_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstRawFilter, gst_raw_filter, GST, RAW_FILTER,
    GstBaseTransform)

typedef enum {
  /* Neutral: the buffer goes on as it is, without a call of process(). */
  GST_RAW_FILTER_PASS,
  /* process() only reads `in`. It may change the metas of `out`. */
  GST_RAW_FILTER_INSPECT,
  /* process() fills `out`, whose pixels may be those of `in`. */
  GST_RAW_FILTER_MODIFY,
  /* process() fills `out`, which is always another buffer. */
  GST_RAW_FILTER_CONVERT,
} GstRawFilterAction;

struct _GstRawFilterClass {
  GstBaseTransformClass parent_class;

  /* Optional. For output that is not raw, such as RGB, `out` has only a size
   * and a stride. */
  gboolean (*set_info) (GstRawFilter *filter, const GstRawInfo *in,
      const GstRawInfo *out, GError **error);

  /* Decides what to do with a frame, which is not mapped yet. This is the
   * place to copy the properties under the object lock. */
  GstRawFilterAction (*plan) (GstRawFilter *filter, const GstRawFrame *in);

  /* out->sensor starts as in->sensor and becomes the output's meta. */
  gboolean (*process) (GstRawFilter *filter, const GstRawFrame *in,
      GstRawFrame *out, GError **error);
};

/* For set_info(): the stride of input buffers that have no GstVideoMeta. */
void gst_raw_filter_set_input_stride (GstRawFilter *filter, gsize stride);

/* Adds the two pad templates. */
void gst_raw_filter_class_add_pads (GstRawFilterClass *klass,
    const gchar *sink_caps, const gchar *src_caps);

G_END_DECLS
