/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* rawsensorparse's properties, and what they mean together with the caps of its
 * input. */

#pragma once

#include "gstrawfileframes.h"

G_BEGIN_DECLS

/* As the user gave it. Zero stands for unset. */
typedef struct {
  gchar *format;
  gchar *pattern;
  guint width;
  guint height;
  guint stride;
  guint shift;
  guint64 offset_bytes;
  guint header_bytes;
  guint trailer_bytes;
  gint fps_n;
  gint fps_d;
  gboolean has_framerate;
} GstRawFileLayout;

/* Uncompressed video of one plane, as its caps describe it. Its format may be
 * a mere container, as GRAY8 or YUY2 is for packed rows. */
typedef struct {
  gchar format[32];
  gchar tile[GST_RAW_TILE_LENGTH + 1];
  guint width; /* 0 if the input is no such video */
  guint height;
  gsize row_bytes;
  gsize stride; /* 0 for bytes that may come from a file */
  gint fps_n;
  gint fps_d;
} GstRawInputVideo;

void gst_raw_input_video_from_caps (GstRawInputVideo *video,
    const GstCaps *caps);

void gst_raw_file_layout_init (GstRawFileLayout *layout);
void gst_raw_file_layout_clear (GstRawFileLayout *layout);

/* Both are initialised, or `to` is zeroed. */
void gst_raw_file_layout_copy (GstRawFileLayout *to,
    const GstRawFileLayout *from);

void gst_raw_file_layout_install_properties (GObjectClass *klass);
void gst_raw_file_layout_set_property (GstRawFileLayout *layout, guint id,
    const GValue *value);
void gst_raw_file_layout_get_property (const GstRawFileLayout *layout, guint id,
    GValue *value);

/* The properties overrule `video`, which may be NULL. `frames` gets a depth of
 * 0 if neither tells the format, and a width of 0 if neither tells the size. */
gboolean gst_raw_file_layout_resolve (const GstRawFileLayout *layout,
    const GstRawInputVideo *video, GstRawFileFrames *frames, GError **error);

/* Whether each frame of `video` holds just one of `frames`, row for row. */
gboolean gst_raw_input_video_holds (const GstRawInputVideo *video,
    const GstRawFileFrames *frames);

/* A warning if the properties contradict `video`, else NULL. */
gchar *gst_raw_file_layout_find_conflict (const GstRawFileLayout *layout,
    const GstRawInputVideo *video, const GstRawFileFrames *frames);

G_END_DECLS
