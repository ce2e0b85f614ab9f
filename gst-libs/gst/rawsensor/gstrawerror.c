/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawerror.h"
#include "gstrawinfo.h"

/* A pipeline may have a loop. */
#define MAX_ELEMENTS_AHEAD 32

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
gst_raw_error_new_no_caps (void)
{
  return g_error_new_literal (GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "The input has no caps. Put rawsensorparse or a depayloader, such as "
      "seimdepay, before this element.");
}

/* At any size and rate, and with any RGB-IR tile. */
static gboolean
takes_format (const GstCaps *wanted, GstRawMosaic mosaic, GstRawPacking packing,
    guint depth)
{
  g_autoptr (GstCaps) format = NULL;
  GstStructure *s;
  GstRawInfo info;

  gst_raw_info_init (&info, mosaic, packing, depth);
  s = gst_raw_info_to_format_structure (&info);
  gst_structure_remove_field (s, "pattern");
  format = gst_caps_new_full (s, NULL);
  return gst_caps_can_intersect (wanted, format);
}

static gboolean
takes_other_colors (const GstCaps *wanted, const GstRawInfo *info)
{
  for (guint i = GST_RAW_MOSAIC_BGGR; i <= GST_RAW_MOSAIC_RGBIR; i++) {
    if (takes_format (wanted, i, info->packing, info->depth))
      return TRUE;
  }
  return FALSE;
}

static gboolean
takes_other_depth (const GstCaps *wanted, const GstRawInfo *info)
{
  return takes_format (wanted, info->mosaic, GST_RAW_PACKING_8, 8) ||
      (info->packing != GST_RAW_PACKING_8 &&
          takes_format (wanted, info->mosaic, info->packing,
              info->depth == 10 ? 12 : 10));
}

static gboolean
takes_without (const GstCaps *wanted, const GstCaps *caps, const gchar *field)
{
  g_autoptr (GstCaps) rest = gst_caps_copy (caps);

  gst_structure_remove_field (gst_caps_get_structure (rest, 0), field);
  return gst_caps_can_intersect (wanted, rest);
}

/* What downstream would take tells which elements it has already: it takes
 * packed grey if it has rawunpack, and a mosaic if it has rawdevelop. */
static const gchar *
find_cure (const GstCaps *wanted, const GstCaps *caps)
{
  static const gchar otherwise[] =
      "Remove or correct the caps filter, or add videoconvert.";
  gboolean is_color, is_packed;
  GstRawInfo info;

  if (!gst_raw_info_from_caps (&info, caps, NULL))
    return otherwise;
  is_color = info.mosaic != GST_RAW_MOSAIC_MONO;
  is_packed = gst_raw_info_is_packed (&info);

  if (takes_without (wanted, caps, "framerate"))
    return "They want another frame rate: make the two agree, or add "
           "videorate.";
  if (takes_without (wanted, caps, "pattern"))
    return "They want another RGB-IR tile: correct the pattern.";
  if (takes_format (wanted, info.mosaic, info.packing, info.depth))
    return "They want another size: correct the caps filter, or add videoscale "
           "before it.";
  if (is_packed &&
      takes_format (wanted, info.mosaic, GST_RAW_PACKING_16, info.depth))
    return "Add rawunpack to unpack it.";
  if (takes_other_colors (wanted, &info))
    return "They want another colour filter: correct the caps filter, or the "
           "color-filter or format property.";
  if (is_color &&
      takes_format (wanted, GST_RAW_MOSAIC_MONO, info.packing, info.depth))
    return "Add rawdevelop after the raw filters, to turn the colour mosaic "
           "into RGB.";
  if (is_color && takes_other_depth (wanted, &info))
    return "They want another bit depth: correct the caps filter, or use "
           "rawdevelop in place of bayer2rgb.";
  if (is_packed)
    return is_color ? "Add rawunpack to unpack it, and rawdevelop for RGB."
                    : "Add rawunpack to unpack it, and videoconvert after it.";
  return is_color ? "Add rawdevelop to turn the colour mosaic into RGB."
                  : otherwise;
}

/* Takes `pad`. Returns the next sink pad, or NULL where the line ends or forks.
 */
static GstPad *
follow_line (GstPad *pad)
{
  g_autoptr (GstPad) sinkpad = pad;
  g_autoptr (GstElement) element = gst_pad_get_parent_element (sinkpad);
  g_autoptr (GstPad) srcpad =
      element ? gst_element_get_static_pad (element, "src") : NULL;

  return srcpad ? gst_pad_get_peer (srcpad) : NULL;
}

static const gchar *
get_factory_name (GstPad *pad)
{
  g_autoptr (GstElement) element = gst_pad_get_parent_element (pad);
  GstElementFactory *factory =
      element ? gst_element_get_factory (element) : NULL;

  return factory ? GST_OBJECT_NAME (factory) : NULL;
}

/* The cure if an element for finished video stands before the developing one.
 */
static gchar *
find_misplaced_element (GstPad *srcpad, const GstCaps *caps)
{
  static const gchar *const developers[] = { "rawdevelop", "rawisp", NULL };
  g_autoptr (GstPad) pad = gst_pad_get_peer (srcpad);
  const gchar *misplaced = NULL;
  GstRawInfo info;

  if (!gst_raw_info_from_caps (&info, caps, NULL))
    return NULL;
  for (guint i = 0; pad && i < MAX_ELEMENTS_AHEAD;
       i++, pad = follow_line (pad)) {
    g_autoptr (GstCaps) formats = gst_pad_get_pad_template_caps (pad);
    const gchar *name = get_factory_name (pad);

    if (name && g_strv_contains (developers, name))
      return misplaced
          ? g_strdup_printf ("%s takes no colour mosaic: move it after %s.",
                misplaced, name)
          : NULL;
    if (!misplaced && info.mosaic != GST_RAW_MOSAIC_MONO &&
        !takes_other_colors (formats,
            &(GstRawInfo){ .packing = GST_RAW_PACKING_8, .depth = 8 }))
      misplaced = name;
  }
  return NULL;
}

GError *
gst_raw_error_new_refused_caps (GstPad *srcpad, const GstCaps *caps)
{
  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (srcpad, NULL);
  g_autofree gchar *wanted_text = gst_caps_to_string (wanted);
  g_autofree gchar *caps_text = gst_caps_to_string (caps);
  g_autofree gchar *misplaced = find_misplaced_element (srcpad, caps);

  return g_error_new (GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "The following elements do not accept %s. %s\nThey accept %s", caps_text,
      misplaced ? misplaced : find_cure (wanted, caps), wanted_text);
}
