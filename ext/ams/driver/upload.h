/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Register uploads, as the `init-file` property names them. The dialects are in
 * docs/register-files.md. */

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
} GstAmsUploadStep;

typedef struct {
  gchar *name; /* for messages */
  GArray *steps; /* GstAmsUploadStep */
} GstAmsUpload;

/* An upload with no steps. */
GstAmsUpload *gst_ams_upload_new (const gchar *name);
void gst_ams_upload_free (GstAmsUpload *upload);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsUpload, gst_ams_upload_free)

/* `max_value` is the most that a register holds, up to 0xFFFF. A file without
 * a write is an error. */
GstAmsUpload *gst_ams_upload_parse (const guint8 *data, gsize size,
    guint max_value, GError **error);
GstAmsUpload *gst_ams_upload_load (const gchar *path, guint max_value,
    GError **error);

/* Loads the init-file setting for the Mira called `title`. Without one,
 * `*upload` is NULL, and that is an error unless the bus has an upload. */
gboolean gst_ams_upload_load_for_bus (GstAmsBus *bus, const gchar *title,
    GstAmsUpload **upload, GError **error);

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
