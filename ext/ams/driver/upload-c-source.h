/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The arrays and macros of a C file, as text. */

#pragma once

#include "upload-parser.h"

G_BEGIN_DECLS

typedef enum {
  GST_AMS_C_ROW_ELEMENT,
  GST_AMS_C_ROW_DIRECTIVE, /* one that could not be followed */
  GST_AMS_C_ROW_UNDEFINED, /* the name in an #ifdef, which the file lacks */
} GstAmsCRowKind;

typedef struct {
  GstAmsCRowKind kind;
  gchar *text; /* an element keeps a space only after a letter or digit */
  guint line;
} GstAmsCRow;

typedef struct {
  gchar *name;
  guint line;
  GArray *rows; /* GstAmsCRow */
} GstAmsCTable;

typedef struct {
  GstAmsUploadParser *common;
  GHashTable *macros; /* name to text; "" if it has no one plain meaning */
  GPtrArray *tables; /* GstAmsCTable */
} GstAmsCSource;

/* Changes `lines`. Clear the source after an error too. */
gboolean gst_ams_c_source_init (GstAmsCSource *source,
    GstAmsUploadParser *parser, gchar **lines);
void gst_ams_c_source_clear (GstAmsCSource *source);

G_END_DECLS
