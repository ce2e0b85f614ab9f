/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the frames of a headerless file lie in it. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

/* The largest frame in a file, padding included. */
#define GST_RAW_FILE_MAX_FRAME_BYTES (1 << 30)

/* As the user gave it, in rawsensorparse's properties. */
typedef struct {
  gchar *format;
  gchar *pattern;
  guint width;
  guint height;
  guint stride;
  guint shift;
  guint64 offset;
  gint fps_n;
  gint fps_d;
} GstRawFileLayout;

void gst_raw_file_layout_init (GstRawFileLayout *layout);
void gst_raw_file_layout_clear (GstRawFileLayout *layout);

void gst_raw_file_layout_install_properties (GObjectClass *klass);
void gst_raw_file_layout_set_property (GstRawFileLayout *layout, guint id,
    const GValue *value);
void gst_raw_file_layout_get_property (const GstRawFileLayout *layout, guint id,
    GValue *value);

gboolean gst_raw_file_layout_is_pgm (const GstRawFileLayout *layout);

/* For PGM, `info` gets only the frame rate. */
gboolean gst_raw_file_layout_resolve (const GstRawFileLayout *layout,
    GstRawInfo *info, GError **error);

/* The same frames in the form that their caps promise. */
void gst_raw_file_info_to_output (const GstRawInfo *file, GstRawInfo *output);

/* How many rows of a frame `size` bytes hold. */
guint gst_raw_file_count_rows (const GstRawInfo *file, gsize size);

/* Whether a word of the mapped frame has a bit set above its count. */
gboolean gst_raw_file_has_stray_bits (const GstRawFrame *frame);

/* Copies the rows of `file` into `output`, and zeroes those that it lacks. */
void gst_raw_file_convert (GstRawFrame *output, const GstRawFrame *file);

G_END_DECLS
