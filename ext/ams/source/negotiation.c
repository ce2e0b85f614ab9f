/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "negotiation.h"
#include "wire.h"

#include <string.h>

/* In order of preference. */
typedef enum {
  FORM_NATIVE,
  FORM_DECODED,
  FORM_OTHER_WIRE,
  FORM_GREY, /* of a sensor whose mosaic is only a guess */
  N_FORMS
} Form;

static gboolean
get_limits (GstAmsConnection *connection, GstAmsLimits *limits, GError **error)
{
  GstAmsSettings *settings = connection->sensor->host->settings;
  GstAmsCapture *capture = connection->capture;
  g_autoptr (GString) depths = g_string_new (NULL);
  guint depth = 0;

  *limits = (GstAmsLimits){ 0 };
  connection->sensor->ops->get_limits (connection->sensor, limits);
  if (capture->ops->narrow_limits)
    capture->ops->narrow_limits (capture, limits);

  if (gst_ams_settings_has (settings, &setting_bit_depth))
    depth = gst_ams_settings_get_int (settings, &setting_bit_depth);
  for (guint i = 0; depth != 0 && limits->depths[i] != 0; i++) {
    if (limits->depths[i] == depth) {
      limits->depths[0] = depth;
      limits->depths[1] = 0;
      return TRUE;
    }
    g_string_append_printf (depths, "%u, ", limits->depths[i]);
  }
  if (depth != 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "bit-depth=%u is not possible with %s. Give %sor 0 for the default.",
        depth, connection->name, depths->str);
  return depth == 0;
}

static gboolean
is_within (guint value, guint min, guint max, guint step)
{
  return step != 0 && value >= min && value <= max && value % step == 0;
}

static gboolean
has_size (const GstAmsSize *sizes, guint n_sizes, GstAmsSize size)
{
  for (guint i = 0; i < n_sizes; i++) {
    if (sizes[i].width == size.width && sizes[i].height == size.height)
      return TRUE;
  }
  return FALSE;
}

static guint
nearest_length (const GstStructure *s, const gchar *field, guint preferred,
    guint step)
{
  g_autoptr (GstStructure) copy = gst_structure_copy (s);
  gint length = preferred;

  if (!gst_structure_has_field (s, field))
    return preferred;
  gst_structure_fixate_field_nearest_int (copy, field, preferred);
  gst_structure_get_int (copy, field, &length);
  if (gst_structure_has_field_typed (s, field, GST_TYPE_INT_RANGE) && step != 0)
    length = length / step * step;
  return length;
}

/* The named sizes, then the possible ones that `caps` come nearest with. The
 * default stays first, so that a scaler downstream scales and does not crop. */
static GArray *
list_sizes (const GstAmsLimits *limits, GstCaps *caps)
{
  GArray *sizes = g_array_new (FALSE, FALSE, sizeof (GstAmsSize));
  GstAmsSize preferred = limits->n_sizes > 0 ? limits->sizes[0] : limits->max;
  guint n_named = MIN (limits->n_sizes, 1);

  g_array_append_vals (sizes, limits->sizes, n_named);
  for (guint i = 0; caps && i < gst_caps_get_size (caps); i++) {
    const GstStructure *s = gst_caps_get_structure (caps, i);
    GstAmsSize size = { nearest_length (s, "width", preferred.width,
                            limits->step.width),
      nearest_length (s, "height", preferred.height, limits->step.height) };

    if (is_within (size.width, limits->min.width, limits->max.width,
            limits->step.width) &&
        is_within (size.height, limits->min.height, limits->max.height,
            limits->step.height) &&
        !has_size ((GstAmsSize *) sizes->data, sizes->len, size))
      g_array_append_val (sizes, size);
  }
  for (guint i = n_named; i < limits->n_sizes; i++) {
    if (!has_size ((GstAmsSize *) sizes->data, sizes->len, limits->sizes[i]))
      g_array_append_val (sizes, limits->sizes[i]);
  }
  return sizes;
}

/* FALSE without an error means that this form does not exist. */
static gboolean
plan_format (GstAmsConnection *connection, guint depth, GstAmsSize size,
    Form form, GstAmsFormat *format, GError **error)
{
  GstAmsMode *mode = &format->mode;
  GstAmsWire other_wire = connection->capture->other_wire;
  GstRawInfo picture;

  if (form == FORM_OTHER_WIRE && other_wire == GST_AMS_WIRE_NONE)
    return FALSE;
  memset (format, 0, sizeof (*format));
  gst_raw_info_init (&mode->info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_8,
      depth);
  mode->min_rate = mode->max_rate = mode->default_rate = (GstAmsRate){ 0, 1 };
  mode->wire = form == FORM_OTHER_WIRE ? other_wire : GST_AMS_WIRE_NONE;
  if (!gst_raw_info_set_size (&mode->info, size.width, size.height, error) ||
      !connection->sensor->ops->plan (connection->sensor, mode, error) ||
      !connection->capture->ops->plan (connection->capture, mode, error))
    return FALSE;

  picture = mode->info;
  if (mode->wire != GST_AMS_WIRE_NONE)
    picture.packing = depth == 8 ? GST_RAW_PACKING_8 : GST_RAW_PACKING_16;
  if (form == FORM_GREY) {
    if (!mode->mosaic_is_a_guess || picture.mosaic == GST_RAW_MOSAIC_MONO)
      return FALSE;
    picture.mosaic = GST_RAW_MOSAIC_MONO;
  }
  format->native = form == FORM_NATIVE || form == FORM_OTHER_WIRE;
  if (format->native && gst_raw_info_is_packed (&picture)) {
    format->output = picture;
    format->output.stride = gst_raw_info_default_stride (&picture);
  } else {
    gst_raw_info_to_unpacked (&picture, &format->output);
  }
  return TRUE;
}

static GstStructure *
describe (const GstAmsFormat *format)
{
  const GstAmsMode *mode = &format->mode;
  GstAmsRate min = mode->min_rate, max = mode->max_rate;
  GstStructure *s = format->native && mode->wire != GST_AMS_WIRE_NONE
      ? gst_ams_wire_to_structure (mode)
      : gst_raw_info_to_format_structure (&format->output);

  gst_structure_set (s, "width", G_TYPE_INT, (gint) mode->info.width, "height",
      G_TYPE_INT, (gint) mode->info.height, NULL);
  if (gst_util_fraction_compare (min.n, min.d, max.n, max.d) < 0)
    gst_structure_set (s, "framerate", GST_TYPE_FRACTION_RANGE, min.n, min.d,
        max.n, max.d, NULL);
  else
    gst_structure_set (s, "framerate", GST_TYPE_FRACTION, max.n, max.d, NULL);
  return s;
}

static void
set_range (GstStructure *s, const gchar *field, guint min, guint max,
    guint step)
{
  GValue range = G_VALUE_INIT;

  min = (min + step - 1) / step * step;
  max = max / step * step;
  if (min >= max)
    return;
  g_value_init (&range, GST_TYPE_INT_RANGE);
  gst_value_set_int_range_step (&range, min, max, step);
  gst_structure_take_value (s, field, &range);
}

static GstCaps *
offer_form (GstAmsConnection *connection, const GstAmsLimits *limits,
    GArray *sizes, guint depth, Form form)
{
  GstCaps *caps = gst_caps_new_empty ();
  GstAmsFormat format;

  for (guint i = 0; i < sizes->len; i++) {
    if (plan_format (connection, depth, g_array_index (sizes, GstAmsSize, i),
            form, &format, NULL))
      gst_caps_append_structure (caps, describe (&format));
  }
  /* Every other size reaches at least the rate of the largest. */
  if (limits->step.width != 0 && limits->step.height != 0 &&
      plan_format (connection, depth, limits->max, form, &format, NULL)) {
    GstStructure *s = describe (&format);

    set_range (s, "width", limits->min.width, limits->max.width,
        limits->step.width);
    set_range (s, "height", limits->min.height, limits->max.height,
        limits->step.height);
    gst_structure_remove_field (s, "pattern");
    gst_caps_append_structure (caps, s);
  }
  return caps;
}

GstCaps *
gst_ams_offer_caps (GstAmsConnection *connection, GstCaps *filter)
{
  GstCaps *caps = gst_caps_new_empty ();
  g_autoptr (GArray) sizes = NULL;
  GstAmsLimits limits;

  if (!get_limits (connection, &limits, NULL))
    return caps;
  sizes = list_sizes (&limits, filter);
  for (const guint *depth = limits.depths; *depth != 0; depth++) {
    for (Form form = 0; form < N_FORMS; form++)
      caps = gst_caps_merge (caps,
          offer_form (connection, &limits, sizes, *depth, form));
  }
  return caps;
}

/* Fixes the frame rate, if `wanted` allows this format at all. */
static GstCaps *
accept_format (GstAmsFormat *format, GstCaps *wanted)
{
  g_autoptr (GstCaps) offer = gst_caps_new_full (describe (format), NULL);
  g_autoptr (GstCaps) common =
      gst_caps_intersect_full (wanted, offer, GST_CAPS_INTERSECT_FIRST);
  GstRawInfo *info = &format->mode.info;
  GstAmsRate rate = format->mode.default_rate;
  GstStructure *s;

  if (gst_caps_is_empty (common))
    return NULL;
  common = gst_caps_make_writable (gst_caps_truncate (common));
  s = gst_caps_get_structure (common, 0);
  gst_structure_fixate_field_nearest_fraction (s, "framerate", rate.n, rate.d);
  gst_structure_get_fraction (s, "framerate", &info->fps_n, &info->fps_d);
  format->output.fps_n = info->fps_n;
  format->output.fps_d = info->fps_d;

  /* Keep what a caps filter fixes, but do not choose among its other fields. */
  for (gint i = gst_structure_n_fields (s); i-- > 0;) {
    const gchar *name = gst_structure_nth_field_name (s, i);

    if (!gst_value_is_fixed (gst_structure_get_value (s, name)))
      gst_structure_remove_field (s, name);
  }
  if (format->native && gst_ams_mode_is_uncontrolled (&format->mode))
    gst_structure_remove_fields (s, "width", "height", NULL);
  return g_steal_pointer (&common);
}

static gboolean
drop_size_and_rate (GstCapsFeatures *features, GstStructure *s, gpointer unused)
{
  gst_structure_remove_fields (s, "width", "height", "framerate", NULL);
  return TRUE;
}

static gchar *
describe_sizes (const GstAmsLimits *limits, const GstAmsMode *mode)
{
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%ux%u", mode->info.width, mode->info.height);
  if (mode->max_rate.n == 0)
    g_string_append (text,
        " with framerate=0/1, as it does not set its own rate");
  else
    g_string_append_printf (text, " at %.4g to %.4g fps",
        (gdouble) mode->min_rate.n / mode->min_rate.d,
        (gdouble) mode->max_rate.n / mode->max_rate.d);
  if (limits->step.width != 0) {
    g_string_append_printf (text,
        "; sizes run from %ux%u to %ux%u in steps of %ux%u", limits->min.width,
        limits->min.height, limits->max.width, limits->max.height,
        limits->step.width, limits->step.height);
  } else if (limits->n_sizes > 1) {
    g_string_append (text, "; the sizes are");
    for (guint i = 0; i < limits->n_sizes; i++)
      g_string_append_printf (text, " %ux%u", limits->sizes[i].width,
          limits->sizes[i].height);
  }
  return g_string_free (text, FALSE);
}

static gboolean
names_any (GstCaps *caps, const gchar *const *media_types)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    if (g_strv_contains (media_types,
            gst_structure_get_name (gst_caps_get_structure (caps, i))))
      return TRUE;
  }
  return FALSE;
}

#define NAMES_ANY(caps, ...) \
  names_any (caps, (const gchar *const[]){ __VA_ARGS__, NULL })

/* The setting that keeps `wanted` from being offered, if one does. */
static const gchar *
find_cure (GstAmsSettings *settings, const GstAmsMode *mode, GstCaps *wanted)
{
  gboolean is_mono = mode->info.mosaic == GST_RAW_MOSAIC_MONO;
  gboolean wants_mono = NAMES_ANY (wanted, "video/x-raw", "video/x-mipi-raw");
  gboolean wants_color = NAMES_ANY (wanted, "video/x-bayer", "video/x-rgbir");

  if (!wants_mono && !wants_color) {
    gboolean wants_lvds = NAMES_ANY (wanted, "application/x-mira-lvds",
        "application/x-naneye-lvds");

    if (mode->lvds && !wants_lvds)
      return "The sensor sends LVDS. Remove interface=lvds, or use the LVDS "
             "depayloader.";
    if (!mode->lvds && wants_lvds)
      return "The sensor does not send LVDS. Set interface=lvds, or remove the "
             "depayloader.";
    return "This connection does not deliver those wire bytes. Remove the "
           "depayloader.";
  }
  if (is_mono && !wants_mono)
    return "The sensor counts as mono. Set color-filter if it has one, or "
           "remove what asks for a mosaic.";
  if (is_mono && gst_ams_settings_has (settings, &setting_bit_depth) &&
      !gst_ams_settings_is_default (settings, &setting_bit_depth))
    return "Remove bit-depth so that the caps choose the depth, or add "
           "videoconvert.";
  if ((is_mono || wants_color) && !NAMES_ANY (wanted, "video/x-raw"))
    return "The connection sets the packing, bit-depth the depth, and "
           "color-filter, the flips and the offsets a mosaic's order. Take the "
           "format out of the caps filter.";
  return NULL;
}

/* Tells a refused format from a size or rate that is not possible. */
static void
explain_refusal (GstAmsConnection *connection, const GstAmsLimits *limits,
    GstCaps *wanted, const GstAmsFormat *nearest, GstAmsFormat *format,
    GError **error)
{
  g_autoptr (GstCaps) formats = gst_ams_offer_caps (connection, NULL);
  g_autofree gchar *sizes = describe_sizes (limits, &nearest->mode);
  g_autofree gchar *wanted_text = gst_caps_to_string (wanted);
  const gchar *cure =
      find_cure (connection->sensor->host->settings, &nearest->mode, wanted);

  gst_caps_map_in_place (formats, drop_size_and_rate, NULL);
  if (gst_caps_can_intersect (formats, wanted))
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The sensor cannot deliver the size or frame rate that the caps ask "
        "for. It offers %s.\nAsked for %s",
        sizes, wanted_text);
  else if (cure)
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The following elements accept no format that the source offers. %s\n"
        "They accept %s",
        cure, wanted_text);
  gst_raw_info_to_unpacked (&nearest->output, &format->output);
  format->output.fps_n = nearest->mode.default_rate.n;
  format->output.fps_d = nearest->mode.default_rate.d;
}

static gboolean
allows_size (GstCaps *caps, GstAmsSize size)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *s = gst_caps_get_structure (caps, i);

    if (nearest_length (s, "width", size.width, 0) == size.width &&
        nearest_length (s, "height", size.height, 0) == size.height)
      return TRUE;
  }
  return gst_caps_is_any (caps);
}

GstCaps *
gst_ams_choose_format (GstAmsConnection *connection, GstCaps *wanted,
    GstAmsFormat *format, GError **error)
{
  g_autoptr (GError) impossible = NULL;
  g_autoptr (GArray) sizes = NULL;
  GstAmsFormat nearest = { 0 };
  gboolean nearest_fits = FALSE;
  GstAmsLimits limits;
  GstCaps *caps;

  if (!get_limits (connection, &limits, error))
    return NULL;
  sizes = list_sizes (&limits, wanted);
  for (guint i = 0; i < sizes->len; i++) {
    GstAmsSize size = g_array_index (sizes, GstAmsSize, i);
    gboolean fits = allows_size (wanted, size);

    for (const guint *depth = limits.depths; *depth != 0; depth++) {
      for (Form form = 0; form < N_FORMS; form++) {
        gboolean exists = plan_format (connection, *depth, size, form, format,
            fits && !impossible && form == FORM_NATIVE ? &impossible : NULL);

        /* Another form is no way round settings that are wrong. */
        if (!exists && form == FORM_NATIVE)
          break;
        if (!exists)
          continue;
        format->preferred_depth = limits.depths[0];
        if ((caps = accept_format (format, wanted)))
          return caps;
        if (nearest.output.width == 0 || (fits && !nearest_fits)) {
          nearest = *format;
          nearest_fits = fits;
        }
      }
    }
  }

  if (impossible && !nearest_fits)
    g_propagate_error (error, g_steal_pointer (&impossible));
  else if (nearest.output.width != 0)
    explain_refusal (connection, &limits, wanted, &nearest, format, error);
  else
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "%s offers no mode that suits these settings and caps. Remove the caps "
        "filter, or the window's offsets.",
        connection->name);
  return NULL;
}
