/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the readers of the three kinds of upload file share. None of them drops
 * a write in silence: a sensor that misses one shows a subtly wrong picture. */

#pragma once

#include "upload-words.h"
#include "upload.h"

G_BEGIN_DECLS

typedef struct {
  GstAmsUpload *upload;
  guint max_value;
  GError **error;
  guint line; /* from 1 */
  guint only_revision; /* for the steps that are added next */
  guint total_delay_ms;
  gboolean has_write;
} GstAmsUploadParser;

/* These set an error with the file and the line, and return FALSE. */
gboolean gst_ams_parser_fail (GstAmsUploadParser *parser, const gchar *format,
    ...) G_GNUC_PRINTF (2, 3);
gboolean gst_ams_parser_fail_word (GstAmsUploadParser *parser, GstAmsWord word,
    const gchar *problem);

/* Only the first warning is kept whole. The rest are counted. */
void gst_ams_parser_warn (GstAmsUploadParser *parser, GstAmsWord word,
    const gchar *problem);

/* `what` names the number in errors. */
gboolean gst_ams_parser_read_number (GstAmsUploadParser *parser,
    GstAmsWord word, const gchar *what, guint max, guint *number);

gboolean gst_ams_parser_add_write (GstAmsUploadParser *parser,
    GstAmsUploadAction action, GstAmsWord address, GstAmsWord value);
gboolean gst_ams_parser_add_delay (GstAmsUploadParser *parser, guint delay_ms);

/* upload-lines.c, upload-c-tables.c and upload-script.c. They change `lines`.
 */

gboolean gst_ams_parser_read_lines (GstAmsUploadParser *common, gchar **lines);

gboolean gst_ams_lines_are_c (gchar **lines);
gboolean gst_ams_parser_read_c_tables (GstAmsUploadParser *parser,
    gchar **lines, const gchar *names);

gboolean gst_ams_lines_are_script (gchar **lines);
gboolean gst_ams_parser_read_script (GstAmsUploadParser *parser, gchar **lines,
    const gchar *function);

G_END_DECLS
