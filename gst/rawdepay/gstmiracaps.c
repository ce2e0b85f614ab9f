/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstmiracaps.h"

#include <gst/rawsensor/wire/decoder.h>

gboolean
gst_mira_caps_get_field (const GstStructure *caps, const gchar *field,
    guint min, guint max, guint step, const gchar *cure, guint *value,
    GError **error)
{
  const GValue *given = caps ? gst_structure_get_value (caps, field) : NULL;
  g_autofree gchar *text = NULL;

  if (!given || *value > 0)
    return TRUE;
  if (G_VALUE_HOLDS_INT (given))
    *value = g_value_get_int (given);
  else if (G_VALUE_HOLDS_UINT (given))
    *value = g_value_get_uint (given);
  if (*value >= min && *value <= max && (*value - min) % step == 0)
    return TRUE;
  text = gst_value_serialize (given);
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      "The caps have %s=%s. Use %s, or leave it to be found from the stream.",
      field, GST_STR_NULL (text), cure);
  return FALSE;
}

gboolean
gst_mira_caps_get_height (const GstStructure *caps, guint *height,
    GError **error)
{
  return gst_mira_caps_get_field (caps, "height", 1, GST_RAW_WIRE_MAX_SIZE, 1,
      "1 to " G_STRINGIFY (GST_RAW_WIRE_MAX_SIZE), height, error);
}
