/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawdepaycaps.h"

#include <gst/rawsensor/gstrawerror.h>

/* Ranges are not passed on: they would leave a caps filter after filesrc
 * unfixed. */
static void
pass_on_if_fixed (const GstCaps *from, const gchar *field, GstCaps *to)
{
  const GValue *value = NULL;

  for (guint i = 0; i < gst_caps_get_size (from); i++) {
    const GValue *other =
        gst_structure_get_value (gst_caps_get_structure (from, i), field);

    if (!other || !gst_value_is_fixed (other) ||
        (value && gst_value_compare (value, other) != GST_VALUE_EQUAL))
      return;
    value = other;
  }
  if (value)
    gst_caps_set_value (to, field, value);
}

GstCaps *
gst_raw_depay_caps_for_wire (GstPad *sinkpad, GstPad *srcpad,
    gboolean with_framerate, GstCaps *filter)
{
  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (srcpad, NULL);
  g_autoptr (GstCaps) caps =
      gst_caps_make_writable (gst_pad_get_pad_template_caps (sinkpad));

  pass_on_if_fixed (wanted, "width", caps);
  pass_on_if_fixed (wanted, "height", caps);
  if (with_framerate)
    pass_on_if_fixed (wanted, "framerate", caps);
  return filter
      ? gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST)
      : g_steal_pointer (&caps);
}

GstCaps *
gst_raw_depay_caps_for_frames (GstPad *srcpad, const GstRawInfo *info,
    GError **error)
{
  g_autoptr (GstCaps) caps = gst_raw_info_to_caps (info);
  g_autoptr (GstCaps) possible = gst_pad_get_pad_template_caps (srcpad);
  g_autoptr (GstCaps) accepted = gst_pad_peer_query_caps (srcpad, caps);

  if (!gst_caps_can_intersect (caps, possible)) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "This sensor is not made with the colour filter %s. Set color-filter "
        "to mono or to a Bayer order.",
        gst_raw_mosaic_to_nick (info->mosaic));
    return NULL;
  }
  if (gst_caps_is_empty (accepted)) {
    g_propagate_error (error, gst_raw_error_new_refused_caps (srcpad, caps));
    return NULL;
  }
  return g_steal_pointer (&caps);
}

void
gst_raw_depay_caps_choose_framerate (GstPad *srcpad, gint preferred,
    gint *fps_n, gint *fps_d)
{
  g_autoptr (GstCaps) allowed = gst_pad_get_allowed_caps (srcpad);
  g_autoptr (GstStructure) s = NULL;

  *fps_n = preferred;
  *fps_d = 1;
  if (!allowed || gst_caps_get_size (allowed) == 0)
    return;
  s = gst_structure_copy (gst_caps_get_structure (allowed, 0));
  if (gst_structure_has_field (s, "framerate"))
    gst_structure_fixate_field_nearest_fraction (s, "framerate", preferred, 1);
  gst_structure_get_fraction (s, "framerate", fps_n, fps_d);
}

gboolean
gst_raw_depay_caps_apply_colors (const GstStructure *wire,
    GstRawColorFilter filter, GstRawDepacketizer *depacketizer, GError **error)
{
  const gchar *nick =
      wire ? gst_structure_get_string (wire, "color-filter") : NULL;
  const gchar *tile = wire ? gst_structure_get_string (wire, "pattern") : NULL;
  GstRawMosaic mosaic = GST_RAW_MOSAIC_MONO;

  if (nick && !gst_raw_mosaic_from_nick (nick, &mosaic)) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "The caps have color-filter=%s. Use mono, bggr, gbrg, grbg, rggb or "
        "rgbir.",
        nick);
    return FALSE;
  }
  if (tile && !gst_raw_depacketizer_set_tile (depacketizer, tile)) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "The caps have pattern=%s. Use 16 of the letters R, G, B and I, such "
        "as " GST_RAW_DEFAULT_TILE ".",
        tile);
    return FALSE;
  }
  gst_raw_depacketizer_set_mosaic (depacketizer,
      gst_raw_color_filter_to_mosaic (filter, mosaic));
  return TRUE;
}

static GstStructure *
copy_wire_form (const GstStructure *wire)
{
  GstStructure *form = gst_structure_copy (wire);

  gst_structure_remove_fields (form, "framerate", "color-filter", "pattern",
      NULL);
  return form;
}

gboolean
gst_raw_depay_caps_same_wire_form (const GstStructure *a, const GstStructure *b)
{
  g_autoptr (GstStructure) form_a = copy_wire_form (a);
  g_autoptr (GstStructure) form_b = copy_wire_form (b);

  return gst_structure_is_equal (form_a, form_b);
}
