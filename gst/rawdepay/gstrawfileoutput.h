/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames that rawsensorparse puts out: their caps, buffers and metas. */

#pragma once

#include "gstrawfileinput.h"

G_BEGIN_DECLS

/* Ready for use when zeroed. */
typedef struct {
  /*< private >*/
  GstRawInfo info;
  GstBufferPool *pool;
} GstRawFileOutput;

/* Sets the caps for frames like `file`, unless they have that size and depth
 * already. */
gboolean gst_raw_file_output_negotiate (GstRawFileOutput *self,
    GstBaseParse *parse, const GstRawInfo *file, GError **error);

/* Makes frame->out_buffer from the mapped `rows`, which have the sequence
 * number, and may be fewer than the output's. */
gboolean gst_raw_file_output_fill (GstRawFileOutput *self,
    GstBaseParseFrame *frame, const GstRawFileInput *input,
    const GstRawFileFrames *frames, const GstRawFrame *rows, GError **error);

/* The next frame sets the caps again. */
void gst_raw_file_output_forget_caps (GstRawFileOutput *self);

void gst_raw_file_output_clear (GstRawFileOutput *self);

G_END_DECLS
