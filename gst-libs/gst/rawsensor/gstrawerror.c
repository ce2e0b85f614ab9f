/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawerror.h"
#include "gstrawinfo.h"

#include <string.h>

void
gst_raw_post_message (GstElement *element, GstMessageType type, GError *error,
    const gchar *file, const gchar *function, gint line)
{
  gsize length = strcspn (error->message, "\n");
  const gchar *detail = error->message + length;
  gboolean ours = error->domain == GST_CORE_ERROR ||
      error->domain == GST_LIBRARY_ERROR ||
      error->domain == GST_RESOURCE_ERROR || error->domain == GST_STREAM_ERROR;

  gst_element_message_full (element, type,
      ours ? error->domain : GST_RESOURCE_ERROR,
      ours ? error->code : GST_RESOURCE_ERROR_FAILED,
      g_utf8_make_valid (error->message, length),
      *detail ? g_utf8_make_valid (detail + 1, -1) : NULL, file, function,
      line);
  g_error_free (error);
}

GError *
gst_raw_error_new_refused_caps (GstPad *srcpad, const GstCaps *caps)
{
  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (srcpad, NULL);
  g_autofree gchar *wanted_text = gst_caps_to_string (wanted);
  g_autofree gchar *caps_text = gst_caps_to_string (caps);
  const gchar *cure = "Remove or correct the caps filter, or add videoconvert.";
  GstRawInfo info;

  if (gst_raw_info_from_caps (&info, caps, NULL)) {
    if (gst_raw_info_is_packed (&info))
      cure = info.mosaic == GST_RAW_MOSAIC_MONO
          ? "Add rawunpack to unpack it."
          : "Add rawunpack to unpack it, and rawdevelop for RGB.";
    else if (info.mosaic != GST_RAW_MOSAIC_MONO)
      cure = "Add rawdevelop to turn the colour mosaic into RGB.";
  }
  return g_error_new (GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "The following elements do not accept %s. %s\nThey accept %s", caps_text,
      cure, wanted_text);
}
