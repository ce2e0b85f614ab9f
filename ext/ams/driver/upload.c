/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "upload.h"

GstAmsUpload *
gst_ams_upload_new (const gchar *name)
{
  GstAmsUpload *upload = g_new0 (GstAmsUpload, 1);

  upload->revision = 2;
  upload->name = g_strdup (name);
  upload->steps = g_array_new (FALSE, FALSE, sizeof (GstAmsUploadStep));
  return upload;
}

void
gst_ams_upload_free (GstAmsUpload *upload)
{
  g_array_unref (upload->steps);
  g_free (upload->name);
  g_free (upload->warning);
  g_free (upload);
}

void
gst_ams_upload_report (const GstAmsUpload *upload, GstAmsHost *host)
{
  GST_AMS_INFO (host, "upload %s has %u steps", upload->name,
      upload->steps->len);
  if (upload->n_warnings > 1)
    gst_ams_host_warn (host, "%s Later lines in doubt: %u.", upload->warning,
        upload->n_warnings - 1);
  else if (upload->warning)
    gst_ams_host_warn (host, "%s", upload->warning);
}

static guint8
apply_step (const GstAmsUploadStep *step, guint8 old)
{
  switch (step->action) {
    case GST_AMS_UPLOAD_SET_BITS:
      return old | step->value;
    case GST_AMS_UPLOAD_CLEAR_BITS:
      return old & ~step->value;
    default:
      return step->value;
  }
}

/* Holds a step with the delays that lead up to it. */
static void
hold_step (const GstAmsUpload *upload, guint index, GstAmsUpload *held)
{
  const GstAmsUploadStep *steps = (GstAmsUploadStep *) upload->steps->data;
  guint first = index;

  while (first > 0 && steps[first - 1].action == GST_AMS_UPLOAD_DELAY)
    first--;
  g_array_append_vals (held->steps, steps + first, index + 1 - first);
}

gboolean
gst_ams_upload_send (const GstAmsUpload *upload, GstAmsBus *bus,
    GstAmsUploadHook hook, gpointer data, GstAmsUpload *held, GError **error)
{
  if (!gst_ams_bus_finish (bus, error))
    return FALSE;

  for (guint i = 0; i < upload->steps->len; i++) {
    const GstAmsUploadStep *step =
        &g_array_index (upload->steps, GstAmsUploadStep, i);
    GstAmsUploadVerdict verdict = GST_AMS_UPLOAD_SEND;
    guint8 value;

    if (step->only_revision && step->only_revision != upload->revision)
      continue;
    if (step->action == GST_AMS_UPLOAD_DELAY) {
      gst_ams_bus_delay (bus, step->value * 1000);
      continue;
    }
    value = step->action == GST_AMS_UPLOAD_WRITE
        ? step->value
        : apply_step (step, gst_ams_bus_read (bus, step->address));
    if (hook)
      verdict = hook (data, step->address, &value, error);
    if (verdict == GST_AMS_UPLOAD_DROP || verdict == GST_AMS_UPLOAD_HOLD)
      GST_AMS_DEBUG (bus->host, "upload line %u: 0x%02X to 0x%04X is %s",
          step->line, value, step->address,
          verdict == GST_AMS_UPLOAD_DROP ? "left to the driver"
                                         : "held until the start");
    if (verdict == GST_AMS_UPLOAD_SEND)
      gst_ams_bus_write (bus, step->address, value);
    else if (verdict == GST_AMS_UPLOAD_HOLD && held)
      hold_step (upload, i, held);

    if (verdict == GST_AMS_UPLOAD_REFUSE || !gst_ams_bus_finish (bus, error)) {
      g_prefix_error (error, "%s, line %u: ", upload->name, step->line);
      return FALSE;
    }
  }
  return TRUE;
}

gboolean
gst_ams_upload_touches (const GstAmsUpload *upload, guint16 address)
{
  for (guint i = 0; upload && i < upload->steps->len; i++) {
    const GstAmsUploadStep *step =
        &g_array_index (upload->steps, GstAmsUploadStep, i);

    if (step->action != GST_AMS_UPLOAD_DELAY && step->address == address)
      return TRUE;
  }
  return FALSE;
}

guint8
gst_ams_upload_get_result (const GstAmsUpload *upload, guint16 address,
    guint8 value)
{
  for (guint i = 0; upload && i < upload->steps->len; i++) {
    const GstAmsUploadStep *step =
        &g_array_index (upload->steps, GstAmsUploadStep, i);

    if (step->action != GST_AMS_UPLOAD_DELAY && step->address == address)
      value = apply_step (step, value);
  }
  return value;
}
