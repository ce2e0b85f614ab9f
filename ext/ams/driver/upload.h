/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Register uploads, as the `init-file` property names them. The dialects are in
 * docs/guides/register-files.md. */

#pragma once

#include "transports/bus.h"

G_BEGIN_DECLS

/* Of all delays together: nothing can interrupt an upload. */
#define GST_AMS_UPLOAD_MAX_DELAY_MS 10000

typedef enum {
  GST_AMS_UPLOAD_WRITE,
  GST_AMS_UPLOAD_SET_BITS,
  GST_AMS_UPLOAD_CLEAR_BITS,
  GST_AMS_UPLOAD_DELAY,
} GstAmsUploadAction;

typedef struct {
  GstAmsUploadAction action;
  guint16 address;
  guint16 value; /* or the mask, or milliseconds */
  guint line; /* from 1 */
  guint only_revision; /* of the chip, 1 or 2; 0 for any */
} GstAmsUploadStep;

typedef struct {
  gchar *name; /* for messages */
  GArray *steps; /* GstAmsUploadStep */
  guint revision; /* of the chip that gets the steps; 2 until it is set */
  gchar *warning; /* the first about the file's text, or NULL */
  guint n_warnings;
} GstAmsUpload;

/* An upload with no steps. */
GstAmsUpload *gst_ams_upload_new (const gchar *name);
void gst_ams_upload_free (GstAmsUpload *upload);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsUpload, gst_ams_upload_free)

/* `table` is as the init-table property, or NULL. `max_value` is the most that
 * a register holds, up to 0xFFFF. A file without a write is an error. */
GstAmsUpload *gst_ams_upload_parse (const guint8 *data, gsize size,
    const gchar *table, guint max_value, GError **error);
GstAmsUpload *gst_ams_upload_load_table (const gchar *path, const gchar *table,
    guint max_value, GError **error);

static inline GstAmsUpload *
gst_ams_upload_load (const gchar *path, guint max_value, GError **error)
{
  return gst_ams_upload_load_table (path, NULL, max_value, error);
}

/* Logs what was loaded, and posts its warning. */
void gst_ams_upload_report (const GstAmsUpload *upload, GstAmsHost *host);

GST_AMS_STRING_SETTING (setting_init_table, "init-table");

/* Registers that only another sensor's uploads write. */
typedef struct {
  const gchar *title; /* of that sensor; NULL ends a list */
  guint16 first;
  guint16 last;
} GstAmsForeignRegisters;

/* What upload a Mira needs. */
typedef struct {
  const gchar *title;
  const gchar *url; /* of a public one */
  const GstAmsForeignRegisters *foreign;
} GstAmsUploadNeed;

/* Loads the init-file setting. Without one, a bus that has no upload gets the
 * file named after the sensor in the XDG data folders, or an error. Otherwise
 * `*upload` is NULL. Another sensor's upload is an error. */
gboolean gst_ams_upload_load_for_bus (GstAmsBus *bus,
    const GstAmsUploadNeed *need, GstAmsUpload **upload, GError **error);

typedef enum {
  GST_AMS_UPLOAD_SEND,
  GST_AMS_UPLOAD_DROP,
  GST_AMS_UPLOAD_HOLD, /* to be sent later */
  GST_AMS_UPLOAD_REFUSE, /* with an error, which ends the upload */
} GstAmsUploadVerdict;

/* Sees each write, and may change its value or use the bus itself. Setting and
 * clearing bits come as the writes that they amount to. */
typedef GstAmsUploadVerdict (*GstAmsUploadHook) (gpointer data, guint16 address,
    guint8 *value, GError **error);

/* Sends the steps and finishes the bus. Errors get the name and the line. The
 * steps that `hook` holds, with the delays just before them, are added to
 * `held`. Both may be NULL. */
gboolean gst_ams_upload_send (const GstAmsUpload *upload, GstAmsBus *bus,
    GstAmsUploadHook hook, gpointer data, GstAmsUpload *held, GError **error);

/* Whether any step changes this register. FALSE for a NULL upload. */
gboolean gst_ams_upload_touches (const GstAmsUpload *upload, guint16 address);

/* What the upload, which may be NULL, leaves in a register that held `value`.
 */
guint8 gst_ams_upload_get_result (const GstAmsUpload *upload, guint16 address,
    guint8 value);

G_END_DECLS
