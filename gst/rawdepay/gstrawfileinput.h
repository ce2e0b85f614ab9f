/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells what rawsensorparse is given, from its properties, the caps and the
 * first buffer. */

#pragma once

#include "gstrawfilelayout.h"

#include <gst/base/gstbaseparse.h>

G_BEGIN_DECLS

typedef enum {
  GST_RAW_INPUT_UNKNOWN, /* until the first buffer after a start or new caps */
  GST_RAW_INPUT_PGM,
  GST_RAW_INPUT_BYTES,
  GST_RAW_INPUT_FRAMES, /* one in each buffer */
} GstRawInputKind;

/* Ready for use with `parse` and `layout` set and the rest zeroed. */
typedef struct {
  GstBaseParse *parse;
  const GstRawFileLayout *layout;
  GstRawInputKind kind;
  GstRawInputVideo video;
  guint64 file_bytes; /* 0 if unknown */
  gboolean has_time; /* the segment counts in time, not in bytes */
} GstRawFileInput;

/* Returns whether the kind has to be chosen again. */
gboolean gst_raw_file_input_set_caps (GstRawFileInput *self,
    const GstCaps *caps);

/* Chooses the kind and describes its `frames`. Sets `warning` if the properties
 * contradict the caps. */
gboolean gst_raw_file_input_choose (GstRawFileInput *self, GstBuffer *first,
    GstRawFileFrames *frames, gchar **warning, GError **error);

/* Whether upstream may lay out its rows as it likes, and say so in a meta. */
gboolean gst_raw_file_input_takes_video_meta (const GstRawFileInput *self);

G_END_DECLS
